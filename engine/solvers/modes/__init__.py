"""The methods `priority` and `best` for projects with modes or budgets."""
