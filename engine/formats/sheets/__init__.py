"""Any table file as rows of text."""
