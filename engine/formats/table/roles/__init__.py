"""What each column holds, judged by its header and its cells."""
