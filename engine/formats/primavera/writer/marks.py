"""The relationships and dates that hold a plan in an XER, and the marks by which they are found again."""

import re
from collections.abc import Iterable
from itertools import accumulate

from engine.formats.primavera.writer.cells import CONSTRAINT_CELLS
from engine.formats.primavera.writer.document import Document, Row

LINK_COMMENT = "Crewline resource link"
LINKS_FIELD, DATE_FIELD, MODE_FIELD = "Crewline links", "Crewline date", "Crewline mode"
"""User fields of an activity. The first repeats the comments, which older versions of P6 lack."""

_LONGEST_TEXT = 255
_INSTEAD_OF = " instead of "
_SUSPENSION = ("suspend_date", "resume_date")
_ONLY_HOLDING_BACK = ("CS_MSOA", "CS_MEOA", "CS_ALAP")
_AS_TARGET = {"CS_MSO": "CS_MSOB", "CS_MEO": "CS_MEOB"}
"""P6 allows no second constraint beside these."""


class Marks:
    def __init__(self, document: Document) -> None:
        self._document = document
        labels = (row for row in document.rows("UDFTYPE") if row["table_name"] == "TASK")
        self._kinds = {row["udf_type_label"]: row["udf_type_id"] for row in labels}
        own = {
            self._kinds[label]: label
            for label in (LINKS_FIELD, DATE_FIELD, MODE_FIELD)
            if label in self._kinds
        }
        self._values = {
            (own[row["udf_type_id"]], row["fk_id"]): row
            for row in document.rows("UDFVALUE")
            if row["udf_type_id"] in own
        }

    def note_links(self, task: Row, predecessors: Iterable[str]) -> None:
        codes = list(dict.fromkeys([*self._listed(task), *predecessors]))
        lists = accumulate(codes, "{}; {}".format)
        self._set(
            LINKS_FIELD,
            task,
            max((each for each in lists if len(each) <= _LONGEST_TEXT), key=len, default=""),
        )

    def note_mode(self, task: Row, mode: str) -> None:
        self._set(MODE_FIELD, task, mode[:_LONGEST_TEXT])

    def hold_start(self, task: Row, start: str, finish: str, *, is_mandatory: bool) -> None:
        """The task's own targets stay, as far as there is room. Its mark keeps all that it had."""
        old = _constraints(task)
        if old and old[0][0].startswith("CS_MAND"):
            new = [(old[0][0], start if old[0][0] == "CS_MANDSTART" else finish), *old[1:]]
        elif is_mandatory:
            new = [("CS_MANDFIN", finish) if task["task_type"] == "TT_FinMile" else ("CS_MANDSTART", start)]
        else:
            targets = [
                (_AS_TARGET.get(kind, kind), day) for kind, day in old if kind not in _ONLY_HOLDING_BACK
            ]
            new = [("CS_MEOA", finish) if task["task_type"] == "TT_FinMile" else ("CS_MSOA", start), *targets]
        self._change(task, _as_cells(new))

    def hold_remainder(self, task: Row, data_date: str, resume: str) -> None:
        self._change(task, {"suspend_date": task["suspend_date"] or data_date, "resume_date": resume})

    def added_links(self, tasks: dict[str, Row]) -> list[Row]:
        """`tasks` are by their `task_id`."""

        def is_listed(link: Row) -> bool:
            before, after = tasks.get(link["pred_task_id"]), tasks[link["task_id"]]
            return before is not None and before["task_code"] in self._listed(after)

        return [
            link
            for link in self._document.rows("TASKPRED")
            if link["task_id"] in tasks
            and link["pred_type"] == "PR_FS"
            and not link["lag_hr_cnt"].strip("0.,")
            if link["comments"] == LINK_COMMENT or is_listed(link)
        ]

    def held_tasks(self, tasks: dict[str, Row]) -> list[Row]:
        """Those whose added date nobody has changed since."""
        return [task for task in tasks.values() if self._own_dates(task) is not None]

    def remove(self, tasks: dict[str, Row]) -> None:
        links = set(map(id, self.added_links(tasks)))
        self._document.remove("TASKPRED", lambda row: id(row) in links)
        for task in self.held_tasks(tasks):
            pairs = re.findall(r"(\w+)(?: ([^,]+))?", self._own_dates(task) or "")
            suspension = dict.fromkeys(_SUSPENSION, "") | {
                kind: day for kind, day in pairs if kind in _SUSPENSION
            }
            task.update(suspension | _as_cells([pair for pair in pairs if pair[0].startswith("CS_")]))
        marks = {
            id(row) for (label, key), row in self._values.items() if key in tasks and label != MODE_FIELD
        }
        self._document.remove("UDFVALUE", lambda row: id(row) in marks)

    def _change(self, task: Row, cells: dict[str, str]) -> None:
        own = self._own_dates(task) or _dates_text(task)
        task.update(cells)
        self._set(DATE_FIELD, task, f"{_dates_text(task)}{_INSTEAD_OF}{own}")

    def _own_dates(self, task: Row) -> str | None:
        held, marked, own = self._text(DATE_FIELD, task).partition(_INSTEAD_OF)
        return own if marked and held == _dates_text(task) else None

    def _listed(self, task: Row) -> list[str]:
        return text.split("; ") if (text := self._text(LINKS_FIELD, task)) else []

    def _text(self, label: str, task: Row) -> str:
        row = self._values.get((label, task["task_id"]))
        return row["udf_text"] if row else ""

    def _set(self, label: str, task: Row, text: str) -> None:
        document = self._document
        if label not in self._kinds:
            self._kinds[label] = key = str(document.highest_id("UDFTYPE", "udf_type_id") + 1)
            names = {"table_name": "TASK", "udf_type_name": f"user_field_{key}", "udf_type_label": label}
            document.add(
                "UDFTYPE", {"udf_type_id": key, **names, "logical_data_type": "FT_TEXT", "super_flag": "N"}
            )
        if (place := (label, task["task_id"])) not in self._values:
            owner = {"udf_type_id": self._kinds[label], "fk_id": task["task_id"], "proj_id": task["proj_id"]}
            self._values[place] = document.add("UDFVALUE", owner)
        self._values[place].update({"udf_text": text})


def _constraints(task: Row) -> list[tuple[str, str]]:
    slots = (CONSTRAINT_CELLS[:2], CONSTRAINT_CELLS[2:])
    return [(task[kind], task[day]) for kind, day in slots if task[kind]]


def _as_cells(constraints: list[tuple[str, str]]) -> dict[str, str]:
    return dict(
        zip(CONSTRAINT_CELLS, [*(cell for pair in constraints for cell in pair), *[""] * 4], strict=False)
    )


def _dates_text(task: Row) -> str:
    pairs = [*_constraints(task), *((name, task[name]) for name in _SUSPENSION if task[name])]
    return ", ".join(f"{kind} {day}".strip() for kind, day in pairs) or "none"
