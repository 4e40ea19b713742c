"""The editors of the Project and Resources pages."""
