"""Opening a user's file: the box in the sidebar, and what was understood above the page."""

import re
from collections.abc import Mapping

import pandas as pd
import streamlit as st

from crewline.views.text import md, show_error, show_warnings
from crewline.views.widgets import synced
from crewline.work.upload import Upload
from crewline.work.workspace import Workspace
from engine.errors import Fault, InputError
from engine.formats import AmbiguousInputError, Reading, Role
from engine.formats.reading import DateOrder, DecimalMark, LinksBy
from engine.model.calendar import TimeUnit

_UPLOAD = "upload"
_MOST_BUTTONS = 3
_FLAG = re.compile(r" \(--[a-z-]+\)|: --column .*(?=\.$)")
_ROLE_NAMES = {role: role.replace("_", " ").capitalize() for role in Role} | {
    Role.DEMAND: "Amounts of one resource",
    Role.RESOURCES: "Lists of resources",
    Role.QUANTITY: "Amount of the listed resource",
    Role.START: "Start date",
    Role.FINISH: "Finish date",
    Role.UNIT: "Unit of the duration",
    Role.WBS: "Outline number (WBS)",
    Role.FROM_NODE: "From node",
    Role.TO_NODE: "To node",
    Role.IGNORE: "Not used",
}
_SETTINGS: dict[str, tuple[str, Mapping[str, str]]] = {
    "unit": ("Time unit", {unit: unit.capitalize() for unit in TimeUnit}),
    "date_order": ("Dates", {DateOrder.DAY_FIRST: "Day first", DateOrder.MONTH_FIRST: "Month first"}),
    "decimal": ("Decimal mark", {mark: mark.capitalize() for mark in DecimalMark}),
    "links_by": ("Links name", {by: by.replace("-", " ").capitalize() for by in LinksBy}),
    "encoding": (
        "Encoding",
        {
            "utf-8": "UTF-8",
            "cp1252": "Western",
            "cp1250": "Central European",
            "cp1251": "Cyrillic",
            "cp1253": "Greek",
            "cp1254": "Turkish",
            "cp1255": "Hebrew",
            "cp1256": "Arabic",
            "cp1257": "Baltic",
            "cp874": "Thai",
            "cp932": "Japanese",
            "cp949": "Korean",
            "gb18030": "Chinese, simplified",
            "cp950": "Chinese, traditional",
            "mac_roman": "Old Mac",
            "cp850": "MS-DOS",
        },
    ),
}


def upload_box(workspace: Workspace) -> None:
    # A new key empties the box, so that the same file can be dropped in again.
    key = f"upload/{st.session_state.get('uploads', 0)}"

    def uploaded() -> None:
        if file := st.session_state.get(key):
            st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
            _open(workspace, file.getvalue(), file.name)

    st.file_uploader(
        "Open your schedule",
        key=key,
        on_change=uploaded,
        help="CSV, Excel or ODS; MS Project XML or .mpp; Primavera XER or XML; a saved project; PSPLIB.",
    )
    if st.button("Paste a table", width="stretch"):
        _paste_dialog(workspace)


def upload_review(workspace: Workspace) -> None:
    upload: Upload | None = st.session_state.get(_UPLOAD)
    reading = upload.as_opened(workspace) if upload else None
    if upload is None or not (upload.error or reading):
        return
    with st.container(border=True):
        if isinstance(upload.error, AmbiguousInputError):
            _question(workspace, upload, upload.error)
        elif upload.error:
            faults = [_FLAG.sub("", str(fault)) for fault in upload.error.faults]
            heading = f"{upload.filename} was not opened, and your project is as it was"
            show_error(InputError(map(Fault, faults)), heading)
        elif reading:
            _understood(upload, reading)
        if upload.columns or (reading and not reading.saved):
            is_stuck = bool(upload.error) and not isinstance(upload.error, AmbiguousInputError)
            with st.expander(
                "How it was read: check and correct", expanded=is_stuck or bool(upload.options.columns)
            ):
                _column_mapping(workspace, upload)
                _settings(workspace, upload)
        with st.container(horizontal=True):
            if reading and reading.default_limits and not upload.error:
                st.button(
                    "Lift these limits",
                    type="primary",
                    on_click=upload.lift_default_limits,
                    args=(workspace,),
                )
            st.button("Close", key="upload/close", on_click=lambda: st.session_state.pop(_UPLOAD, None))


def _open(workspace: Workspace, data: bytes, filename: str) -> None:
    st.session_state[_UPLOAD] = upload = Upload(data, filename)
    upload.read_into(workspace)


@st.dialog("Paste a table", width="large")
def _paste_dialog(workspace: Workspace) -> None:
    with st.form("paste", border=False):
        text = st.text_area(
            "Copy the rows with their header from a spreadsheet, MS Project or a web page", height=260
        )
        if st.form_submit_button("Open the table", type="primary"):
            _open(workspace, text.encode(errors="replace"), "Pasted table")
            st.rerun()


def _understood(upload: Upload, reading: Reading) -> None:
    calendar = reading.project.calendar
    start = f", from {calendar.start_text(0)}" if calendar.start else ""
    st.markdown(f"**{md(f'Read {reading.summary}{start}.')}** {md(f'{upload.filename}: {reading.source}.')}")
    show_warnings(_FLAG.sub("", warning) for warning in reading.warnings)


def _question(workspace: Workspace, upload: Upload, question: AmbiguousInputError) -> None:
    def answer(value: str | None) -> None:
        if value is not None:
            upload.read_into(workspace, **{question.option: value})

    st.info(f"**{md(f'One question before {upload.filename} opens.')}** {md(question.problem)}")
    key = f"upload/{upload.key}/answer/{question.option}"
    if len(question.choices) > _MOST_BUTTONS:
        choices = question.choices
        st.selectbox(
            f"Which {question.option}?",
            list(choices),
            None,
            choices.__getitem__,
            key=key,
            on_change=lambda: answer(st.session_state[key]),
        )
        return
    with st.container(horizontal=True):
        for value, text in question.choices.items():
            st.button(md(text), key=f"{key}/{value}", on_click=answer, args=(value,), type="primary")


def _column_mapping(workspace: Workspace, upload: Upload) -> None:
    if not upload.columns:
        return
    columns = {column.position: column for column in upload.columns}
    titles = {position: column.header or f"Column {position + 1}" for position, column in columns.items()}
    table, choice = st.columns([2, 1])
    frame = pd.DataFrame(
        [(titles[column.position], _ROLE_NAMES[column.role], column.example) for column in upload.columns],
        columns=["In your file", "Read as", "First value"],
    )
    table.dataframe(frame, hide_index=True, height=min(38 + 35 * len(frame), 320))
    position = choice.selectbox(
        "Column", list(titles), format_func=titles.__getitem__, key=f"upload/{upload.key}/column"
    )
    column = columns.get(position, upload.columns[0])
    key = synced(f"upload/{upload.key}/role/{column.position}", column.role)
    choice.selectbox(
        "Read it as",
        list(Role),
        format_func=_ROLE_NAMES.__getitem__,
        key=key,
        on_change=lambda: upload.set_role(workspace, column, st.session_state[key]),
    )


def _settings(workspace: Workspace, upload: Upload) -> None:
    def changed(option: str, key: str) -> None:
        upload.read_into(workspace, **{option: st.session_state[key]})

    first, *places = st.columns([1.25, *[1] * len(_SETTINGS)])
    key = synced(f"upload/{upload.key}/start", upload.options.start)
    first.date_input(
        "Project starts on", None, key=key, on_change=changed, args=("start", key), format="YYYY-MM-DD"
    )
    for place, option in zip(places, _SETTINGS if upload.columns else ("unit", "encoding"), strict=False):
        label, names = _SETTINGS[option]
        key = synced(f"upload/{upload.key}/{option}", getattr(upload.options, option))
        place.selectbox(
            label,
            list(names),
            None,
            names.__getitem__,
            key=key,
            placeholder="Auto",
            on_change=changed,
            args=(option, key),
        )
