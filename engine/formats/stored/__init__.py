"""The dates that a desktop tool saved in its file, and how far ours agree with them."""
