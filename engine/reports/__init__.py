"""Answers as data: JSON, comparisons and tables."""
