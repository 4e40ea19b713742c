"""With many resources, the few that set the finish come first."""

import streamlit as st

from crewline.views.text import md
from crewline.work.workspace import Workspace
from engine import Resource
from engine.floats.resources import resources_by_effect

_MOST_NAMED = 6


def most_telling_first(workspace: Workspace) -> list[Resource]:
    """The order holds until the next plan, so that no card moves while its level is edited."""
    project, analysis = workspace.project, workspace.analysis()
    floats = analysis.floats if analysis and analysis.result.plan else None
    effects = resources_by_effect(analysis.result.project if analysis else project, floats)
    if setting := [effect.name for effect in effects if effect.on_path]:
        more = f" and {len(setting) - _MOST_NAMED} more" if len(setting) > _MOST_NAMED else ""
        st.markdown(f"**The finish waits for:** {md(', '.join(setting[:_MOST_NAMED]) + more)}.")
    elif floats:
        st.markdown(
            "No resource holds up the finish. Those that hold up other work, or work most, come first."
        )
    place = {effect.name: number for number, effect in enumerate(effects)}
    return sorted(project.resources, key=lambda resource: place.get(resource.name, len(place)))
