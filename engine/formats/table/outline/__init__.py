"""Summary rows, headings and groups."""
