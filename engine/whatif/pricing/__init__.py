"""The cheapest levels for a finish, and cost against finish date."""
