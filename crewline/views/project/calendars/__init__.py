"""The editors of calendars, days away and constraints."""
