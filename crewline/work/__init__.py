"""A visitor's work, which lives outside Streamlit's session: workspace, jobs, undo and autosave."""
