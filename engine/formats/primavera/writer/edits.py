"""Brings an XER's rows up to date. Only the cells that an edit in Crewline has changed are written."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, TypeAlias

from engine.formats.draft.tasks import listed
from engine.formats.draft.worktime import datetime_in
from engine.formats.primavera.writer.cells import CONSTRAINT_CELLS, Cells, number, when
from engine.formats.primavera.writer.document import Row
from engine.formats.primavera.writer.rows import ID_FIELDS, Rows
from engine.formats.reading import counted
from engine.model import Project, Resource

Tables: TypeAlias = Mapping[str, Mapping[Any, Cells]]

_NOUNS = {
    "PROJECT": ("set of project dates", "sets of project dates"),
    "CALENDAR": ("calendar",),
    "SCHEDOPTIONS": ("set of scheduling options", "sets of scheduling options"),
    "PROJWBS": ("WBS part",),
    "RSRC": ("resource",),
    "RSRCRATE": ("resource limit",),
    "TASK": ("activity", "activities"),
    "TASKPRED": ("relationship",),
    "TASKRSRC": ("assignment",),
}
_REMOVABLE = ("TASK", "TASKPRED", "TASKRSRC")
"""Calendars, resources and parts of the WBS may serve other work, so they stay."""
_NO_MORE_WORK = dict.fromkeys(("target_qty", "remain_qty", "target_qty_per_hr", "remain_qty_per_hr"), "0")


class Edits:
    def __init__(self, rows: Rows) -> None:
        self._rows, self._document = rows, rows.document
        self._counts: Counter[tuple[str, str]] = Counter()
        self._lifted: list[str] = []

    def follow_new_ids(self, as_read: Project, project: Project) -> dict[str, str]:
        """An activity whose id is new, but whose name is that of one that is gone, keeps that one's rows."""
        old, new = ({a.id: a.name for a in each.activities} for each in (as_read, project))
        gone = {name: key for key, name in old.items() if key not in new}
        renamed = {gone.pop(name): key for key, name in new.items() if key not in old and name in gone}
        for old_id, new_id in renamed.items():
            self._rows.found["TASK"][new_id] = self._rows.found["TASK"][old_id]
        return renamed

    def carry(self, before: Tables, after: Tables, renamed: Mapping[str, str]) -> None:
        """`before` is what the file's own project would be written as."""
        for table, wanted in after.items():
            found, old = self._rows.found[table], dict(before.get(table, {}))
            for key in list(old) if renamed and table in _REMOVABLE else ():
                new_key = _renamed(table, key, renamed)
                old[new_key], found[new_key] = old.pop(key), found.pop(key, [])
            for key, cells in wanted.items():
                if cells == old.get(key):
                    continue
                if found.get(key):
                    self._change(table, found[key], old.get(key, {}), cells)
                else:
                    self._rows.add(table, key, cells)
                    self._counts["added", table] += 1
            if table in _REMOVABLE:
                self._remove(table, [row for key in old.keys() - wanted.keys() for row in found.pop(key, ())])
        self._add_what_is_referred_to(before, after)

    def carry_levels(self, project: Project, as_read: Project | None) -> None:
        old = {} if as_read is None else {r.name: _dated_steps(as_read, r) for r in as_read.resources}
        for resource in project.resources:
            if (steps := _dated_steps(project, resource)) == old.get(resource.name, []):
                continue
            if steps:
                self._write_levels(resource.name, steps, project)
                self._counts["changed", "RSRCRATE"] += 1
            else:
                self._lifted.append(resource.name)

    def notes(self) -> list[str]:
        counts, notes = self._counts, []
        if counts:
            edits = (f"{counted(count, *_NOUNS[table])} {how}" for (how, table), count in counts.items())
            notes.append(f"Edits carried into the file: {', '.join(edits)}. Costs are left as they were.")
        if any(counts["changed", table] for table in ("CALENDAR", "RSRC", "RSRCRATE")):
            notes.append(
                'P6 takes a changed global calendar or resource only with the import option "Update '
                'Existing", and then changes it for every project.'
            )
        if self._lifted:
            notes.append(f"The file keeps the limits that this plan ignores: {listed(self._lifted)}.")
        return notes

    def _change(self, table: str, rows: list[Row], old: Cells, new: Cells) -> None:
        changed = {name: value for name, value in new.items() if value != old.get(name)}
        if table == "CALENDAR":
            changed = new
        elif not changed.keys().isdisjoint(CONSTRAINT_CELLS):
            changed |= {name: new[name] for name in CONSTRAINT_CELLS}
        rows[0].update(changed)
        for row in rows[1:]:
            # Several assignments of one resource were read as their sum.
            row.update(changed | _NO_MORE_WORK if table == "TASKRSRC" else changed)
        self._counts["changed", table] += 1

    def _remove(self, table: str, rows: list[Row]) -> None:
        """With the rows of any table that refer to them, which P6 would refuse."""
        if not rows:
            return
        self._counts["removed", table] += len(rows)
        document, gone, field = self._document, set(map(id, rows)), ID_FIELDS[table]
        keys = {row[field] for row in rows} - {""}
        fields = (field, "pred_task_id") if table == "TASK" else (field,)
        for name in {each.name for each in document.tables}:
            document.remove(name, lambda row: id(row) in gone or any(row[each] in keys for each in fields))
        kinds = {row["udf_type_id"] for row in document.rows("UDFTYPE") if row["table_name"] == table}
        document.remove("UDFVALUE", lambda row: row["udf_type_id"] in kinds and row["fk_id"] in keys)

    def _add_what_is_referred_to(self, before: Tables, after: Tables) -> None:
        """The reader stands in for a calendar or a top of the WBS that the file lacks."""
        rows = self._rows
        for table, field in (("CALENDAR", "clndr_id"), ("PROJWBS", "wbs_id")):
            used = {row[field] for row in self._document.rows("TASK")}
            for key in before.get(table, {}).keys() & after[table].keys():
                if not rows.found[table].get(key) and rows.id_of(table, key) in used and self._counts:
                    rows.add(table, key, after[table][key])

    def _write_levels(self, name: str, steps: list[tuple[str, str]], project: Project) -> None:
        """A row also holds a price, so every row stays, and a new one takes the price of its time."""
        key = self._rows.id_of("RSRC", name)
        own = sorted((row for row in self._document.rows("RSRCRATE") if row["rsrc_id"] == key), key=_since)
        dates = set(map(_since, own))
        for since, level in steps:
            if since not in dates and (since or not own):
                earlier = [row for row in own if _since(row) <= since][-1:] or own[:1]
                prices = {
                    f: row[f] for row in earlier for f in row.table.fields if f.startswith("cost_per_qty")
                }
                cells = {
                    "rsrc_id": key,
                    "max_qty_per_hr": level,
                    "start_date": since or f"{project.calendar.start} 00:00",
                }
                self._rows.add("RSRCRATE", (name, since), cells | prices)
        if own and len(steps) > 1 and _since(own[0]) >= steps[1][0]:
            cells = {
                "rsrc_id": key,
                "max_qty_per_hr": steps[0][1],
                "start_date": f"{project.calendar.start} 00:00",
            }
            self._rows.add("RSRCRATE", (name, ""), cells)
        for row in own:
            row.update({"max_qty_per_hr": [level for since, level in steps if since <= _since(row)][-1]})


def _renamed(table: str, key: Any, renamed: Mapping[str, str]) -> Any:
    if table == "TASK":
        return renamed.get(key, key)
    ids = 2 if table == "TASKPRED" else 1
    return (*(renamed.get(each, each) for each in key[:ids]), *key[ids:])


def _dated_steps(project: Project, resource: Resource) -> list[tuple[str, str]]:
    """The first has no date."""
    return [
        (when(project.calendar.opening(time)) if index else "", number(level))
        for index, (time, level) in enumerate(resource.steps)
    ]


def _since(rate: Row) -> str:
    return when(datetime_in(rate["start_date"])) if rate["start_date"] else ""
