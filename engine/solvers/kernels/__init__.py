"""The compiled building blocks of the searches. Importing any of them imports Numba."""

# Two threads may arrive together, and Numba's import breaks if one of them enters by a submodule first.
import numba  # noqa: F401
