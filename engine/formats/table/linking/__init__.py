"""Ids, and the links that name them."""
