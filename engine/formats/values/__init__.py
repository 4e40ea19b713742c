"""Text, numbers, dates and levels as people write them, and the limits on a file's size."""
