"""A plan as a table or a workbook."""
