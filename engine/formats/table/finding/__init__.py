"""Where the table lies in its sheet, and which of its rows are activities."""
