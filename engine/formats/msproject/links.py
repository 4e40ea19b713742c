"""MS Project's links: their lags, and those through inactive tasks or from other projects."""

from collections import defaultdict
from collections.abc import Iterator

from engine.exact import Number, exact, ratio
from engine.formats.draft.calendars import CalendarBook
from engine.formats.draft.desktop import follow_outside
from engine.formats.draft.tasks import DraftLink, Notes, Task
from engine.formats.msproject import codes
from engine.formats.msproject.faults import faults_of
from engine.formats.msproject.xml_tree import Node
from engine.formats.values.amounts import ELAPSED_TIME
from engine.formats.values.limits import check_count
from engine.model import LinkType
from engine.model.calendar import TimeUnit
from engine.model.calendar.working import ELAPSED, PROJECT
from engine.model.validation import MOST_LINKS


def read_links(
    tasks: dict[str, Task], entries: dict[str, Node], book: CalendarBook, notes: Notes
) -> list[DraftLink]:
    ties = []
    for uid, task in tasks.items():
        with faults_of("A link", notes, task):
            for link in entries[uid].all("PredecessorLink"):
                before, source = tasks.get(link["PredecessorUID"]), entries.get(link["PredecessorUID"])
                if before is None or source is None:
                    notes.leave_out("{} from outside the file", "link")
                    continue
                tie = _read_link(link, before, task, book, notes)
                when = codes.moment(source["Start" if tie.type[0] == "S" else "Finish"])
                if source.flag("ExternalTask") and when and not (task.is_dropped or task.is_summary):
                    hours = ratio(tie.lag, book.periods(1, tie.calendar))
                    follow_outside(task, tie.type, when, hours, tie.calendar or task.calendar, book, notes)
                else:
                    ties.append(tie)
    inactive = {task for uid, task in tasks.items() if entries[uid]["Active"] in codes.NO}
    return list(_through(inactive, ties))


def elapsed_periods(hours: Number, book: CalendarBook, notes: Notes) -> tuple[Number, str]:
    """With their calendar. Without a start date there is no clock to count them on."""
    if book.is_dated:
        return book.periods(hours, ELAPSED), ELAPSED
    notes.warn(ELAPSED_TIME)
    return book.calendar.periods(ratio(hours, 7 * 24), TimeUnit.WEEKS), ""


def _read_link(link: Node, before: Task, after: Task, book: CalendarBook, notes: Notes) -> DraftLink:
    if (kind := codes.LINK_TYPES.get(link["Type"] or "1")) is None:
        raise ValueError(f"link type {link['Type']}")
    if not (amount := exact(link["LinkLag"] or 0)):
        return DraftLink(before, after, kind)
    # A working lag stays one, also into a task whose duration is elapsed.
    calendar = PROJECT if after.calendar == ELAPSED else ""
    if link["LagFormat"] in codes.PERCENT_FORMATS:
        if link["LagFormat"] in codes.ELAPSED_PERCENT_FORMATS and book.is_dated:
            calendar = ELAPSED
        return DraftLink(before, after, kind, ratio(amount * before.duration, 100), calendar, amount)
    hours = ratio(amount, codes.LAG_UNITS_PER_HOUR)
    if link["LagFormat"] in codes.ELAPSED_FORMATS:
        return DraftLink(before, after, kind, *elapsed_periods(hours, book, notes))
    return DraftLink(before, after, kind, book.periods(hours), calendar)


def _through(inactive: set[Task], ties: list[DraftLink]) -> Iterator[DraftLink]:
    """What follows an inactive task follows that task's predecessors, with its own lag."""
    into = defaultdict(list)
    for tie in ties:
        into[tie.successor].append(tie)
    count = 0
    for tie in (tie for tie in ties if tie.successor not in inactive):
        if tie.predecessor not in inactive:
            yield tie
            continue
        seen, waiting = {tie.predecessor}, [tie.predecessor]
        while waiting:
            for earlier in into[waiting.pop()]:
                count += 1
                check_count(count, MOST_LINKS, "links through inactive tasks")
                if earlier.predecessor not in inactive:
                    kind = LinkType(earlier.type[0] + tie.type[1])
                    yield tie._replace(predecessor=earlier.predecessor, type=kind, percent=None)
                elif earlier.predecessor not in seen:
                    seen.add(earlier.predecessor)
                    waiting.append(earlier.predecessor)
