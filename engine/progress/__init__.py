"""Live projects: the weekly update, baselines, and why the finish has moved."""

from engine.progress.baseline import Baseline
from engine.progress.comparison import Comparison, compare
from engine.progress.update import Entry, as_planned, due_work, with_entries, with_replan_date

__all__ = [
    "Baseline",
    "Comparison",
    "Entry",
    "as_planned",
    "compare",
    "due_work",
    "with_entries",
    "with_replan_date",
]
