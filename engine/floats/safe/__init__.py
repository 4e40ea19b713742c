"""Floats and resource links that together keep the promise."""
