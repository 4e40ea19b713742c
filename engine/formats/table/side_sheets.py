"""The sheets that tools write beside the activities: resources, assignments, links and the calendar."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from engine.errors import Fault, InputError
from engine.formats.draft.tasks import DraftLink, Notes, Task, quoted
from engine.formats.reading import DateOrder
from engine.formats.sheets.cells import Sheet
from engine.formats.table.demands import Demands
from engine.formats.table.linking.links import Links
from engine.formats.table.roles.headers import split_unit
from engine.formats.values import vocabulary
from engine.formats.values.dates import parse_date
from engine.formats.values.levels import parse_levels
from engine.model.calendar import Calendar

_HEADER_ROWS = 6


class Side:
    """A sheet as records, if its header has all the `needed` fields of `side_headers`."""

    def __init__(self, sheet: Sheet, needed: tuple[str, ...], optional: tuple[str, ...] = ()) -> None:
        self.name = sheet.name
        self.headers: dict[str, str] = {}
        self.records: list[dict[str, str]] = []
        for top, header in enumerate(sheet.rows[:_HEADER_ROWS]):
            keys = [vocabulary.key(split_unit(cell.strip())[0]) for cell in header.cells]
            found = {field: _position(field, keys) for field in (*needed, *optional)}
            positions = {field: at for field, at in found.items() if at is not None}
            if len({positions[field] for field in needed if field in positions}) == len(needed):
                # Of a doubled header, the lower line counts.
                self.headers = {field: header.cells[at] for field, at in positions.items()}
                self.records = [
                    {field: "".join(row.cells[at : at + 1]).strip() for field, at in positions.items()}
                    for row in sheet.rows[top + 1 :]
                ]


def _position(field: str, keys: list[str]) -> int | None:
    terms = vocabulary.terms("side_headers", field)
    if field in ("id", "name"):
        terms = (
            {**vocabulary.terms("side_headers", "resource"), **vocabulary.terms("headers", field)}
            if field == "name"
            else {"id": 0}
        )
    return min(
        (at for at, key in enumerate(keys) if key in terms), key=lambda at: terms[keys[at]], default=None
    )


def read_resource_sheets(
    sheets: list[Sheet], calendar: Calendar, demands: Demands, notes: Notes
) -> Iterator[str]:
    """Yields the names of the sheets used."""
    for sheet in sheets:
        side = Side(sheet, ("name", "level"), ("kind", "id"))
        if side.headers.get("level", "").casefold() == "level" and not _is_named_resources(sheet):
            continue
        if (
            not side.records
            and (sheet.separator or _is_named_resources(sheet))
            and not _assignments(sheet).records
        ):
            side = Side(sheet, ("name",), ("kind", "id", "units"))
        for record in side.records:
            name, text = record["name"], record.get("level", record.get("units", ""))
            if not name:
                continue
            if vocabulary.says("material", record.get("kind", "")):
                demands.add_material(name)
                continue
            demands.numbered[record.get("id") or name] = name
            try:
                if "@" in text:
                    demands.add(name, parse_levels(text, calendar))
                else:
                    demands.add(name, None if vocabulary.is_blank(text) else demands.amount(text))
            except ValueError:
                problem = f'On the sheet "{sheet.name}", the level of {name}, {quoted(text)}, cannot be read.'
                notes.faults.append(Fault(problem, "Write 4, 400%, or 4,8@4 for a level that changes."))
        if side.records:
            yield sheet.name


def resource_names(sheets: list[Sheet]) -> list[str]:
    """Those that a sheet gives a level."""
    return [record["name"] for sheet in sheets for record in Side(sheet, ("name", "level")).records]


def _is_named_resources(sheet: Sheet) -> bool:
    name = vocabulary.key(sheet.name).removesuffix("table").removesuffix("sheet")
    return name in vocabulary.terms("headers", "resources")


def _assignments(sheet: Sheet) -> Side:
    return Side(sheet, ("task", "resource"), ("units", "kind"))


def read_assignment_sheets(
    sheets: list[Sheet], tasks: list[Task], demands: Demands, notes: Notes
) -> Iterator[str]:
    named = defaultdict(list)
    for index, task in enumerate(tasks):
        for text in {task.id, task.name}:
            named[text].append(index)
    for text, indices in named.items():
        named[text] = [index for index in indices if not tasks[index].is_summary] or indices
    for sheet in sheets:
        side = _assignments(sheet)
        # One run of rows for each activity. MS Project gives only its name, which others may share.
        runs: list[list[dict[str, str]]] = []
        for record in (each for each in side.records if each["task"] and each["resource"]):
            last = runs[-1] if runs else []
            if (
                last
                and last[0]["task"] == record["task"]
                and all(r["resource"] != record["resource"] for r in last)
            ):
                last.append(record)
            else:
                runs.append([record])
        for run, found in zip(runs, _match_in_order([named[run[0]["task"]] for run in runs]), strict=True):
            if found is None:
                problem = f'The sheet "{sheet.name}" assigns resources to {quoted(run[0]["task"])}'
                several = named[run[0]["task"]]
                cause = "a name that several activities share" if several else "which is not an activity"
                notes.faults.append(
                    Fault(f"{problem}, {cause}.", "Give the activity's id there, or open the project as XML.")
                )
                continue
            for record in run:
                if vocabulary.says("material", record.get("kind", "")):
                    demands.add_material(record["resource"])
                elif record["resource"].casefold() not in map(str.casefold, tasks[found].demands):
                    demands.assign(tasks[found], record["resource"], record.get("units", ""))
        if runs:
            yield sheet.name


def _match_in_order(candidates: list[list[int]]) -> list[int | None]:
    """One candidate from each list, where only one fits a rising order."""

    def earliest(lists: list[list[int]]) -> Iterator[int | None]:
        last = None
        for options in lists:
            chosen = min(
                (each for each in options if last is None or each > last or len(options) == 1), default=None
            )
            last = last if chosen is None else chosen
            yield chosen

    latest = list(earliest([[-each for each in options] for options in reversed(candidates)]))[::-1]
    return [
        early if early is not None and late == -early else None
        for early, late in zip(earliest(candidates), latest, strict=True)
    ]


def read_link_sheets(
    sheets: list[Sheet], links: Links, unit: str, ties: list[DraftLink], notes: Notes
) -> Iterator[str]:
    """Primavera's TASKPRED and its like. Their links replace others between the same activities."""
    for sheet in sheets:
        side = Side(sheet, ("predecessor", "successor"), ("link_type", "lag"))
        lag_unit = split_unit(side.headers.get("lag", ""))[1] or unit
        own, faults = [], []
        for record in side.records:
            ends = record["predecessor"], record["successor"]
            before, after = map(links.keys.get, ends)
            if not (before and after):
                problem = (
                    f'The sheet "{sheet.name}" links {quoted(ends[1 if before else 0])}, not an activity.'
                )
                faults += [Fault(problem, "Correct the id or remove the link.")] if any(ends) else []
            elif tie := links.tie(
                before, after, record.get("link_type", ""), record.get("lag", ""), lag_unit
            ):
                own.append(tie)
        if own:
            notes.faults += faults
            pairs = {tie[:2] for tie in own}
            ties[:] = [tie for tie in ties if tie[:2] not in pairs] + own
            yield sheet.name


def read_calendar_sheet(sheets: list[Sheet]) -> tuple[Calendar | None, list[str]]:
    """The calendar, and the name of its sheet."""
    for sheet in sheets:
        rows = [[cell.strip() for cell in row.cells] + [""] * 7 for row in sheet.rows]
        try:
            if [cell for cell in rows[0] if cell] == ["Working Hours", "Working Days", "Holidays"]:
                return _protrack_calendar(rows[1:]), [sheet.name]
        except ValueError as error:
            problem = f'The calendar on the sheet "{sheet.name}" cannot be read: {str(error).rstrip(".")}.'
            raise InputError(Fault(problem, "Correct it, or delete that sheet.")) from None
    return None, []


def _day(text: str) -> date:
    if moment := parse_date(text, DateOrder.DAY_FIRST):
        return moment.date()
    raise ValueError(f"{quoted(text)} is not a date")


def _protrack_calendar(rows: list[list[str]]) -> Calendar:
    # A holiday may be a number: day, month, year, hour and minute run together.
    holidays = [re.sub(r"^(\d\d?)(\d\d)(\d{4})\d{4}$", r"\3-\2-\1", row[6]) for row in rows if row[6]]
    return Calendar(
        working_days=tuple(day for day, row in enumerate(rows[:7]) if vocabulary.says("yes", row[4])),
        holidays=tuple(map(_day, holidays)),
        hours_per_day=sum(vocabulary.says("yes", row[1]) for row in rows),
    )
