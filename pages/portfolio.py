"""Which projects to take, in which mode, and when."""

import streamlit as st

from crewline.shell import open_page
from crewline.views.portfolio.editor import edit_tab
from crewline.views.portfolio.enumeration import enumeration_tab
from crewline.views.portfolio.opening import TAB, TABS, toolbar
from crewline.views.portfolio.selection import current_answer, selection_tab
from crewline.views.text import md

workspace = open_page()
portfolio = workspace.shown_portfolio
st.title(md(portfolio.name or "Portfolio"), anchor=False)
sample = "" if workspace.portfolio else " This is a sample: open your own files, or add the open project."
st.caption(md(portfolio.description + sample))
toolbar(workspace)

answer = current_answer(workspace)
selection, enumeration, edit = st.tabs(TABS, key=TAB, on_change="rerun")
if selection.open and answer:
    with selection:
        selection_tab(answer)
if enumeration.open:
    with enumeration:
        is_current = answer and answer.selection.portfolio == portfolio
        enumeration_tab(workspace, portfolio, answer.selection if answer and is_current else None)
if edit.open:
    with edit:
        edit_tab(workspace, portfolio)
