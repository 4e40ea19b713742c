"""The compiled search over modes. It shares the profiles and calendar maps of `engine.solvers.kernels`."""

import engine.solvers.kernels  # noqa: F401
