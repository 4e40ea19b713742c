"""The Gantt chart that a planner works in: its data, and in web/ the JavaScript that draws it with Plotly."""
