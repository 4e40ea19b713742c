"""The codes and units of Microsoft's Project XML schema, and the marks that Crewline's exports add."""

import re
from datetime import datetime

from engine.exact import Number, exact, ratio
from engine.formats.draft.tasks import Constraint
from engine.formats.draft.worktime import datetime_in
from engine.model import LinkType
from engine.model.calendar import TimeUnit

NAMESPACE = "http://schemas.microsoft.com/project"
LINK_TYPES = {"0": LinkType.FF, "1": LinkType.FS, "2": LinkType.SF, "3": LinkType.SS}
CONSTRAINTS = {
    "0": Constraint.NONE,
    "1": Constraint.AS_LATE_AS_POSSIBLE,
    "2": Constraint.START_ON,
    "3": Constraint.FINISH_ON,
    "4": Constraint.START_FROM,
    "5": Constraint.START_BY,
    "6": Constraint.FINISH_FROM,
    "7": Constraint.FINISH_BY,
}
UNIT_FORMATS = {TimeUnit.HOURS: "5", TimeUnit.DAYS: "7", TimeUnit.WEEKS: "9"}
ELAPSED_FORMATS = {"4", "6", "8", "10", "12", "36", "38", "40", "42", "44"}
PERCENT_FORMATS = {"19", "20", "51", "52"}
ELAPSED_PERCENT_FORMATS = {"20", "52"}
NO = ("0", "false")
NO_CALENDAR = ("", "-1")
LAG_UNITS_PER_HOUR = 600
"""Lags are in tenths of a minute."""
USUAL_PRIORITY = 500
NO_RESOURCE = "-65535"
FIRST_DATE, LAST_DATE = datetime(1984, 1, 1), datetime(2049, 12, 31, 23, 59)
"""What MS Project writes for "NA" at either end of a period."""

OWN_ID, OWN_START, OWN_FINISH = "Crewline id", "Crewline start", "Crewline finish"
OWN_FIELDS = {
    OWN_ID: ("188743731", "Text1"),
    OWN_START: ("188743734", "Text2"),
    OWN_FINISH: ("188743737", "Text3"),
}
INSTEAD_OF = " instead of "
"""Marks a date that only holds the plan in place, so that reading can put the project's own date back."""
UNASSIGNED = ("", "0", "-1", "-65535")
"""The resource of the assignment that MS Project writes for a task that has none."""
NO_LIMIT = "No limit in Crewline: this is its highest use."

_LENGTH = re.compile(r"(-?)P(?:([\d.]+)D)?T?(?:(-?[\d.]+)H)?(?:([\d.]+)M)?(?:([\d.]+)S)?")


def hours(text: str) -> Number:
    """From a duration such as PT16H30M0S. Raises ValueError."""
    if not (found := _LENGTH.fullmatch(text)):
        raise ValueError(f"{text!r} is not a duration")
    days, whole, minutes, seconds = (exact(part or 0) for part in found.groups()[1:])
    return (24 * days + whole + ratio(minutes, 60) + ratio(seconds, 3600)) * (-1 if found[1] else 1)


def spell_hours(length: Number) -> str:
    minutes, seconds = divmod(round(length * 3600), 60)
    return f"PT{minutes // 60}H{minutes % 60}M{seconds}S"


def moment(text: str) -> datetime | None:
    """Raises ValueError."""
    return datetime_in(text) if text and text != "NA" else None


def weekday(day_type: int) -> int:
    """From MS Project's and Primavera's count, where Sunday is 1."""
    return (day_type + 5) % 7
