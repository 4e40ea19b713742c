"""The pictures of the published methods at work."""
