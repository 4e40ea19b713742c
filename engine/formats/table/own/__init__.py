"""What Crewline's own CSV and workbook hold beyond the plain table, so that they read back whole."""
