"""Every part of a portfolio, editable: terms, levels, marks, profits and activities."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from crewline.views.text import md, show_error, show_warnings
from crewline.views.widgets import synced, table_editor, text_rows
from crewline.work.workspace import Workspace
from engine import Fault, InputError, Resource, TimeUnit
from engine.exact import Number, exact, plain, spell
from engine.formats.portfolio_tables import Networks, network_rows, read_networks
from engine.formats.sheets.cells import Row
from engine.formats.values.levels import levels_text, parse_levels, parse_time
from engine.model.calendar.moment import working_time
from engine.portfolio import Candidate, Decision, Portfolio, ProfitTable, ProfitTerms
from engine.portfolio.model import LONGEST_HORIZON
from engine.portfolio.model.editing import STARTING_VALUE, with_horizon, with_networks

_MARKS = {Decision.OPEN: "Open", Decision.MUST_DO: "Must do", Decision.LEAVE_OUT: "Leave out"}
_TERMS, _TABLE = "Value and loss", "Table"
_ERROR, _WARNINGS = "portfolio/edit_error", "portfolio/edit_warnings"


def edit_tab(workspace: Workspace, portfolio: Portfolio) -> None:
    def editor(
        name: str,
        to_frame: Callable[[Portfolio], pd.DataFrame],
        from_rows: Callable[[Portfolio, list[str], list[list[str]]], Portfolio],
        **settings: Any,
    ) -> None:
        def from_frame(frame: pd.DataFrame) -> Portfolio:
            return from_rows(portfolio, list(frame.columns), text_rows(frame))

        table_editor(
            f"portfolio/{name}", portfolio, to_frame, from_frame, workspace.set_portfolio, **settings
        )

    _settings(workspace, portfolio)
    st.subheader("Shared resources", anchor=False)
    _level_fields(workspace, portfolio)

    st.subheader("Projects", anchor=False)
    st.caption("A project earns its value by its due time or date, less the loss for each period after.")
    choose = st.column_config.SelectboxColumn
    columns = {
        "Decision": choose(options=list(_MARKS.values()), required=True),
        "Profit as": choose(options=[_TERMS, _TABLE], required=True),
    }
    # A new name gives a fresh table, without the terms of a project that now has a profit table.
    kinds = hash(tuple(isinstance(candidate.profit, ProfitTable) for candidate in portfolio.candidates))
    editor(f"projects/{kinds}", _projects_frame, _with_projects, num_rows="fixed", column_config=columns)
    with st.popover("Remove a project", disabled=len(portfolio.candidates) == 1):
        gone = st.selectbox("Project to remove", [candidate.id for candidate in portfolio.candidates])
        rest = [candidate for candidate in portfolio.candidates if candidate.id != gone]
        st.button("Remove it", on_click=_change, args=(workspace, lambda old: replace(old, candidates=rest)))

    with st.container():
        if any(isinstance(candidate.profit, ProfitTable) for candidate in portfolio.candidates):
            st.subheader("Profit tables", anchor=False)
            editor("profits", _profits_frame, _with_profits, num_rows="fixed", hide_index=False, height=300)

    st.subheader("Activities", anchor=False)
    st.caption(
        f"A row with a new mode or project adds one. A new project starts with a value of {STARTING_VALUE}."
    )
    editor("activities", _activities_frame, _with_activities)
    about, warnings = st.session_state.get(_WARNINGS, (None, ()))
    show_warnings(warnings if about is portfolio else ())


def _change(workspace: Workspace, change: Callable[[Portfolio], Portfolio]) -> None:
    try:
        workspace.set_portfolio(change(workspace.shown_portfolio))
    except InputError as error:
        st.session_state[_ERROR] = error


def _field(
    workspace: Workspace, name: str, shown: object, change: Callable[[Portfolio, Any], Portfolio]
) -> dict[str, Any]:
    key = synced(f"portfolio/field/{name}", shown)
    return {
        "key": key,
        "on_change": lambda: _change(workspace, lambda old: change(old, st.session_state[key])),
    }


def _settings(workspace: Workspace, portfolio: Portfolio) -> None:
    def on_calendar(name: str) -> dict[str, Any]:
        def change(old: Portfolio, value: Any) -> Portfolio:
            return replace(old, calendar=replace(old.calendar, **{name: value}))

        return _field(workspace, name, getattr(portfolio.calendar, name), change)

    with st.container(horizontal=True):
        st.text_input(
            "Name", **_field(workspace, "name", portfolio.name, lambda old, v: replace(old, name=v))
        )
        st.number_input(
            "Horizon",
            1,
            LONGEST_HORIZON,
            help="No project may finish later. Shorter profit tables go on with 0, or their last loss.",
            **_field(workspace, "horizon", portfolio.horizon, with_horizon),
        )
        rate = float(plain(portfolio.discount_rate))
        discount = _field(workspace, "rate", rate, lambda old, v: replace(old, discount_rate=v))
        st.number_input("Discount, % a year", 0.0, 1000.0, step=1.0, format="%g", **discount)
        years = date(1900, 1, 1), date(2200, 1, 1)
        st.date_input("Start date", None, *years, format="YYYY-MM-DD", **on_calendar("start"))
        st.selectbox("Time unit", list(TimeUnit), help="The numbers stay as they are.", **on_calendar("unit"))


def _level_fields(workspace: Workspace, portfolio: Portfolio) -> None:
    def set_levels(name: str) -> Callable[[Portfolio, str], Portfolio]:
        def change(old: Portfolio, text: str) -> Portfolio:
            return replace(
                old, resources=old.frame().with_levels({name: parse_levels(text, old.calendar)}).resources
            )

        return change

    def add(old: Portfolio, name: str) -> Portfolio:
        st.session_state["portfolio/field/new_resource"] = ""
        return replace(old, resources=[*old.resources, Resource(name.strip())]) if name.strip() else old

    st.caption("One level, such as 9, or levels with the times or dates from which they hold: 4,8@4,6@9.")
    with st.container(horizontal=True):
        for resource in portfolio.resources:
            field = _field(
                workspace, f"level/{resource.name}", levels_text(resource), set_levels(resource.name)
            )
            st.text_input(md(resource.name), placeholder="No limit", width=200, **field)
        st.text_input(
            "Add a resource", placeholder="Its name", width=200, **_field(workspace, "new_resource", "", add)
        )
    with st.container():
        if error := st.session_state.pop(_ERROR, None):
            show_error(error, "This is not saved")


def _projects_frame(portfolio: Portfolio) -> pd.DataFrame:
    calendar = portfolio.calendar

    def profit_cells(profit: ProfitTable | ProfitTerms) -> list[str]:
        if isinstance(profit, ProfitTable):
            return [_TABLE, "", "", ""]
        is_date = calendar.start and 0 < profit.due <= LONGEST_HORIZON
        is_date = is_date and calendar.finish_time(calendar.finish_date(profit.due)) == profit.due
        due = calendar.finish_date(profit.due).isoformat() if is_date else spell(profit.due)
        return [_TERMS, spell(profit.value), due, spell(profit.loss)]

    rows = [[each.id, _MARKS[each.decision], *profit_cells(each.profit)] for each in portfolio.candidates]
    columns = ["Project", "Decision", "Profit as", "Value", "Due", "Loss per period"]
    return pd.DataFrame(rows, columns=columns, dtype=object)


def _with_projects(portfolio: Portfolio, _: list[str], rows: list[list[str]]) -> Portfolio:
    decisions = {text: decision for decision, text in _MARKS.items()}
    candidates, faults = [], []
    for row, (old, (name, mark, kind, value, due, loss)) in enumerate(
        zip(portfolio.candidates, rows, strict=True), 1
    ):
        profit = old.profit
        try:
            if kind == _TERMS:
                amounts = _amount(value, "The value"), _amount(loss, "The loss per period")
                profit = ProfitTerms(
                    amounts[0], working_time(parse_time(due, portfolio.calendar, finish=True)), amounts[1]
                )
            elif isinstance(profit, ProfitTerms):
                profit = ProfitTable(profit.by_period(portfolio.horizon))
            elif value or due or loss:
                raise InputError(
                    Fault("A table has no value, due or loss.", f'Clear them, or choose "{_TERMS}".')
                )
        except InputError as error:
            faults += [replace(fault, row=row) for fault in error.faults]
        candidates.append(replace(old, id=name, profit=profit, decision=decisions[mark]))
    if faults:
        raise InputError(faults)
    return replace(portfolio, candidates=candidates)


def _profits_frame(portfolio: Portfolio) -> pd.DataFrame:
    tables = {
        each.id: [spell(value) for value in each.profit.by_period(portfolio.horizon)]
        for each in portfolio.candidates
        if isinstance(each.profit, ProfitTable)
    }
    return pd.DataFrame(
        tables, index=[f"Finish at {time + 1}" for time in range(portfolio.horizon)], dtype=object
    )


def _with_profits(portfolio: Portfolio, names: list[str], rows: list[list[str]]) -> Portfolio:
    def changed(candidate: Candidate) -> Candidate:
        if not isinstance(candidate.profit, ProfitTable):
            return candidate
        column = names.index(candidate.id)
        values = [
            _amount(row[column], f"The profit of {candidate.id} at {time}")
            for time, row in enumerate(rows, 1)
        ]
        return replace(candidate, profit=ProfitTable([*values, *candidate.profit.values[len(values) :]]))

    return replace(portfolio, candidates=[changed(candidate) for candidate in portfolio.candidates])


def _activities_frame(portfolio: Portfolio) -> pd.DataFrame:
    header, *rows = network_rows(portfolio)
    return pd.DataFrame(rows, columns=header, dtype=object)


def _with_activities(portfolio: Portfolio, header: list[str], rows: list[list[str]]) -> Portfolio:
    def read(table: list[list[str]]) -> Networks:
        return read_networks([Row(*row) for row in enumerate(table) if any(row[1])], portfolio.calendar)

    networks, shown = read([header, *rows]), read(network_rows(portfolio))
    changed = with_networks(portfolio, networks.modes, networks.resources.values(), shown.modes)
    st.session_state[_WARNINGS] = changed, networks.warnings
    return changed


def _amount(text: str, what: str) -> Number:
    try:
        return exact(text)
    except ValueError:
        found = f'"{text}"' if text else "blank"
        raise InputError(Fault(f"{what} is {found}.", "Write a number, such as 1500 or 2.5.")) from None
