"""Compiling with Numba: the decorators, where their output is kept, and compiling ahead."""
