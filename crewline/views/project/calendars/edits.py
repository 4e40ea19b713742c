"""Edits made in a widget's callback, whose faults are shown on the next run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from crewline.views.text import show_error
from crewline.views.widgets import synced
from crewline.work.workspace import Workspace
from engine import InputError, Project


@dataclass(frozen=True)
class Edits:
    workspace: Workspace
    key: str

    def apply(self, change: Callable[[Project], Project]) -> None:
        try:
            self.workspace.edit(change(self.workspace.project))
        except InputError as error:
            st.session_state[f"{self.key}/error"] = error

    def field(self, name: str, shown: object, change: Callable[[Project, Any], Project]) -> dict[str, Any]:
        """The arguments for a widget that shows a value of the project, and saves each new one."""
        key = f"{self.key}/{name}"
        return {
            "key": synced(key, shown),
            "on_change": lambda: self.apply(lambda project: change(project, st.session_state[key])),
        }

    def show_faults(self, heading: str) -> None:
        if error := st.session_state.pop(f"{self.key}/error", None):
            show_error(error, heading)
