"""Primavera XER."""
