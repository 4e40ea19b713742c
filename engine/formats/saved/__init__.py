"""Crewline's own files."""
