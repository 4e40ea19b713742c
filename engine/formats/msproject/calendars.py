"""MS Project's calendars: a week, and exceptions that may recur."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, timedelta

from engine.formats.draft.worktime import OFFICE_HOURS, OFFICE_WEEK, Shifts, shifts_of
from engine.formats.msproject import codes
from engine.formats.msproject.xml_tree import Node

_LONGEST_EXCEPTION_DAYS = 366 * 170
_MOST_DAYS_SEARCHED = 2_000_000
_DAY_KINDS = {0: range(7), 1: range(5), 2: (5, 6)}


def lineage(calendars: dict[str, Node], uid: str) -> list[Node]:
    """The calendar and those that it is based on, the base first."""
    found: dict[str, Node] = {}
    while uid in calendars and uid not in found:
        found[uid] = calendars[uid]
        uid = calendars[uid]["BaseCalendarUID"]
    return list(found.values())[::-1]


def week_of(calendars: list[Node]) -> dict[int, Shifts]:
    days = [day for calendar in calendars for day in calendar.all("WeekDays", "WeekDay")]
    return OFFICE_WEEK | {
        codes.weekday(int(day["DayType"])): _shifts(day) for day in days if day["DayType"] != "0"
    }


def exception_entries(calendar: Node) -> list[Node]:
    """Files hold them in the form of Project 2007, in the older form, or in both."""
    older = [day for day in calendar.all("WeekDays", "WeekDay") if day["DayType"] == "0"]
    return older + calendar.all("Exceptions", "Exception")


def exceptions_of(calendars: list[Node]) -> dict[date, Shifts]:
    """Raises ValueError."""
    found: dict[date, Shifts] = {}
    searched = 0
    for entry in (entry for calendar in calendars for entry in exception_entries(calendar)):
        for period in entry.all("TimePeriod"):
            first, last = codes.moment(period["FromDate"]), codes.moment(period["ToDate"])
            if first and last:
                span = min((last.date() - first.date()).days, _LONGEST_EXCEPTION_DAYS) + 1
                if (searched := searched + max(span, 0)) > _MOST_DAYS_SEARCHED:
                    raise ValueError("its calendar exceptions span too many years")
                found |= dict.fromkeys(_occurrences(entry, first.date(), span), _shifts(entry))
    return found


def _shifts(day: Node) -> Shifts:
    if not day.flag("DayWorking"):
        return ()
    times = day.all("WorkingTimes", "WorkingTime")
    return (
        shifts_of((t["FromTime"], t["ToTime"]) for t in times if t["FromTime"] and t["ToTime"])
        or OFFICE_HOURS
    )


def _occurrences(entry: Node, first: date, span: int) -> Iterator[date]:
    kind, every = entry["Type"], max(int(entry["Period"] or 1), 1)
    month, month_day, mask, item, position = (
        int(entry[name] or 0) for name in ("Month", "MonthDay", "DaysOfWeek", "MonthItem", "MonthPosition")
    )
    weekdays = _DAY_KINDS.get(item, (codes.weekday(item - 2),))

    def is_the_day(day: date) -> bool:
        length = monthrange(day.year, day.month)[1]
        if kind in ("2", "4"):
            return day.day == min(month_day, length)
        alike = [n for n in range(1, length + 1) if (day.weekday() + n - day.day) % 7 in weekdays]
        return day.day == alike[-1 if position > 3 else max(position, 0)]

    for offset in range(span):
        day = first + timedelta(days=offset)
        match kind:
            case "2" | "3":  # Yearly; months count from 0.
                occurs = day.month == month + 1 and is_the_day(day)
            case "4" | "5":  # Monthly.
                occurs = ((day.year - first.year) * 12 + day.month - first.month) % every == 0 and is_the_day(
                    day
                )
            case "6":  # Weekly; Sunday is the mask's lowest bit.
                week = (offset + first.isoweekday() % 7) // 7
                occurs = week % every == 0 and bool(mask >> day.isoweekday() % 7 & 1)
            case "7":
                occurs = offset % every == 0
            case "8":
                occurs = day.weekday() < 5
            case _:
                occurs = True
        if occurs:
            yield day
