"""Durations, dates and progress."""
