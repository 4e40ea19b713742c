"""MS Project's resources: their levels and calendars, and what each task needs of them."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import reduce
from operator import or_

from engine.exact import Number, exact, ratio
from engine.formats.draft.calendars import CalendarBook
from engine.formats.draft.costs import money_in, set_cost
from engine.formats.draft.desktop import SHORT_ASSIGNMENTS
from engine.formats.draft.tasks import Notes, Task
from engine.formats.msproject import codes
from engine.formats.msproject.faults import faults_of
from engine.formats.msproject.xml_tree import Node
from engine.model import Levels, Resource, WorksWhen
from engine.model.calendar.working import ELAPSED

_ROUNDING = Fraction(1, 100)
_EDITED_CONTOUR = "8"


class Resources:
    def __init__(self, root: Node, book: CalendarBook, notes: Notes) -> None:
        self._root, self._book, self._notes = root, book, notes
        self._entries = dict(self._crews())
        """By name."""
        self._names = {entry["UID"]: name for name, entry in self._entries.items()}
        self._rates = {
            name: ratio(max(money_in(entry["StandardRate"], notes), 0), book.periods(1))
            for name, entry in self._entries.items()
        }
        self._other_costs: dict[Task, Number] = defaultdict(int)
        """Of materials and cost resources, in cents."""
        self._calendars: dict[str, str] = {}
        self.contoured: set[Task] = set()
        """Those that may be split."""
        self.staggered: set[Task] = set()
        """Those whose resources do not all work from its start to its finish."""

    def assign(self, tasks: dict[str, Task], entries: dict[str, Node]) -> None:
        in_file = {entry["UID"] for entry in self._root.all("Resources", "Resource")}
        for entry in self._root.all("Assignments", "Assignment"):
            task, name = tasks.get(entry["TaskUID"]), self._names.get(entry["ResourceUID"])
            if task and entry["WorkContour"] == _EDITED_CONTOUR:
                self.contoured.add(task)
            if name is None and entry["ResourceUID"] in codes.UNASSIGNED:
                continue
            if task is None or entry["ResourceUID"] not in in_file:
                self._notes.leave_out("{} whose task or resource is not in the file", "assignment")
            elif name and not task.is_dropped:
                with faults_of(f"The assignment of {name}", self._notes, task):
                    task.need(name, self._units(entry, task, entries[entry["TaskUID"]], name))
            else:
                self._other_costs[task] += money_in(entry["Cost"], self._notes)
        for uid, task in tasks.items():
            fixed = money_in(entries[uid]["FixedCost"], self._notes)
            if task.is_summary:
                self._notes.leave_out("the fixed cost of {}", "summary row", count=bool(fixed))
            elif not task.is_dropped:
                self._choose_hours(task, entries[uid])
                self._set_cost(task, entries[uid], fixed)

    def read(self) -> Iterator[Resource]:
        for name, entry in self._entries.items():
            with faults_of(f"The resource {name}", self._notes):
                levels = None if entry["Notes"] == codes.NO_LIMIT else self._levels(entry)
                yield Resource(name, levels, self._calendars.get(name, ""), rate=self._rates[name])

    def _crews(self) -> Iterator[tuple[str, Node]]:
        names: set[str] = set()
        for entry in self._root.all("Resources", "Resource"):
            if entry.flag("IsNull") or (entry["UID"] == "0" and not entry["Name"]):
                continue
            if entry["Type"] in ("0", "2") or entry.flag("IsCostResource") or entry.flag("IsBudget"):
                self._notes.leave_out(
                    "{}, except for the cost", "material or cost resource", "material and cost resources"
                )
                continue
            name = entry["Name"] or "Resource"
            name = f"{name} ({entry['ID'] or entry['UID']})" if name in names or not entry["Name"] else name
            names.add(name)
            yield name, entry

    def _calendar(self, name: str) -> str:
        """Only a resource that is assigned brings its calendar into the project."""
        if name not in self._calendars:
            uid = self._entries[name]["CalendarUID"]
            self._calendars[name] = "" if uid in codes.NO_CALENDAR else self._book.name(uid)
        return self._calendars[name]

    def _units(self, entry: Node, task: Task, own: Node, name: str) -> Number:
        """Since Project 2010, `Units` keeps the first value typed, and the work says how many are needed."""
        units, is_flat = exact(entry["Units"] or 1), entry["WorkContour"] in ("", "0")
        if task.is_summary:
            return units
        is_alike = self._calendar(name) == ""
        is_throughout = all(entry[end] in ("", own[end]) for end in ("Start", "Finish"))
        is_delayed = any(entry[field] not in ("", "0") for field in ("Delay", "LevelingDelay"))
        if is_delayed or not is_throughout:
            self.staggered.add(task)
        work = codes.hours(entry["Work"] or "PT0H") - codes.hours(entry["OvertimeWork"] or "PT0H")
        hours = codes.hours(own["Duration"] or "PT0H")
        if work <= 0 or hours <= 0 or task.calendar == ELAPSED:
            return units
        spread, peak = ratio(work, hours), exact(entry["PeakUnits"] or 0)
        # Other tools, which write no peak, fill the work in with the duration whatever the units are.
        if _is_about(spread, units) or (spread == 1 and not peak):
            return units
        if is_flat and (spread > units or (is_alike and task not in self.staggered)):
            return spread
        if task.actual_finish is None and not (is_flat and _is_about(spread, peak)):
            self._notes.remark(SHORT_ASSIGNMENTS, task.id)
        return peak if is_flat and peak else units

    def _choose_hours(self, task: Task, entry: Node) -> None:
        """A task works when any of its resources does, and its own calendar, if it has one."""
        names = {self._calendars.get(name, "") for name, amount in task.demands.items() if amount}
        if not names or task.calendar == ELAPSED or names == {task.calendar} == {""}:
            return
        if entry["CalendarUID"] in codes.NO_CALENDAR:
            task.works_when = WorksWhen.ANY_RESOURCE
        elif entry.flag("IgnoreResourceCalendar"):
            task.works_when = WorksWhen.OWN_CALENDAR
        elif any((reduce(or_, map(self._book.hours, names)) & self._book.hours(task.calendar)).week):
            task.works_when = WorksWhen.OWN_AND_ANY_RESOURCE
        else:
            task.works_when = WorksWhen.OWN_CALENDAR
            warning = "A task's calendar shares no time with its resources', so only its own counts: {}."
            self._notes.remark(warning, task.id)

    def _set_cost(self, task: Task, entry: Node, fixed: Number) -> None:
        """Costs are in cents, though rates are not."""
        if total := money_in(entry["Cost"], self._notes):
            set_cost(task, ratio(total, 100), task.demands, self._rates)
        else:
            set_cost(task, ratio(fixed + self._other_costs[task], 100), (), self._rates)

    def _levels(self, entry: Node) -> Levels:
        """Outside its periods of availability a resource has none."""
        changes: dict[datetime, Number] = {datetime.min: 0}
        periods = entry.all("AvailabilityPeriods", "AvailabilityPeriod") or [entry]
        for period in sorted(periods, key=lambda each: codes.moment(each["AvailableFrom"]) or datetime.min):
            begin, end = codes.moment(period["AvailableFrom"]), codes.moment(period["AvailableTo"])
            first = begin if begin and begin > codes.FIRST_DATE else datetime.min
            last = end if end and end.date() < codes.LAST_DATE.date() else None
            if last and (last.hour, last.minute) in ((0, 0), (23, 59)):
                last = datetime.combine(last.date(), time()) + timedelta(days=1)
            if last is None or last > first:
                changes = {when: level for when, level in changes.items() if when < first}
                changes[first] = exact(period["AvailableUnits"] or entry["MaxUnits"] or 1)
                changes |= {} if last is None else {last: 0}
        return self._book.levels(changes.pop(datetime.min), changes.items())


def _is_about(amount: Number, units: Number) -> bool:
    return units * (1 - _ROUNDING) <= amount <= units * (1 + _ROUNDING)
