"""The Progress page: the weekly update, and the baseline."""
