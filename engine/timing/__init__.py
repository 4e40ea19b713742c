"""The only place that adds a duration or a lag to a time."""
