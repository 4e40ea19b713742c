"""A schedule as other tools keep it, on its way to a `Project`."""
