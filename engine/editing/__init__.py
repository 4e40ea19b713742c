"""Changed copies of a project, for the edits that touch several of its parts at once."""
