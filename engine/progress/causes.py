"""Splits the slip of the finish into parts, each with its cause.

Along the chain, each stretch from one start or finish to the next is longer or shorter than in the baseline.
Those differences add up to the slip exactly, so all that is left to judge is the name of each.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import groupby

from engine.exact import Number
from engine.floats import Floats
from engine.model import Link, Plan, Project, State
from engine.model.calendar.moment import working_time
from engine.progress.chain import Chain, End, Event, Tie


class Why(StrEnum):
    START = "start"
    """Work began later or sooner than the work before it explains."""
    DURATION = "duration"
    NEW_WORK = "new_work"
    REMOVED_WORK = "removed_work"
    LINK = "link"
    OUT_OF_SEQUENCE = "out_of_sequence"
    """Under retained logic, finished work passes on the delay of work that should have gone before it."""
    RESOURCE = "resource"
    ORDER = "order"
    """Many waits for resources in a row, net of the spare time between them."""
    REPLAN_DATE = "replan_date"
    IMPOSED_DATE = "imposed_date"
    PROJECT_START = "project_start"
    CALENDAR = "calendar"
    SPARE_TIME = "spare_time"
    """The baseline had room here, which takes up some of the slip."""


@dataclass(frozen=True)
class Part:
    why: Why
    activity: str
    amount: Number
    """What it adds to the finish, in working periods of the project's calendar. A gain is negative."""
    other: str | None = None
    """The activity that it follows, or that holds the resource."""
    resource: str | None = None
    end: End = End.START


_OF_THE_ORDER = (Why.RESOURCE, Why.SPARE_TIME, Why.CALENDAR)
_MOST_WAITS_TOLD_APART = 2


def _as_one(run: list[Part]) -> list[Part]:
    """Where resources take their work in another order, large losses and gains cancel out along the chain."""
    waits = [part for part in run if part.why is Why.RESOURCE]
    if len(waits) <= _MOST_WAITS_TOLD_APART:
        return run
    resource = max(waits, key=lambda part: part.amount).resource
    return [Part(Why.ORDER, run[-1].activity, sum(part.amount for part in run), run[0].activity, resource)]


class Causes:
    def __init__(self, project: Project, plan: Plan, floats: Floats, earlier: Project, then: Plan) -> None:
        """`then` is the plan of `earlier`, in the times of `project`."""
        self._project, self._plan, self._earlier, self._then = project, plan, earlier, then
        self._chain = Chain(project, plan, floats, then)
        self._ties = self._chain.ties()
        self._old_links = {(k.predecessor, k.successor, k.type): k for k in earlier.links}

    @property
    def path(self) -> tuple[str, ...]:
        return tuple(leaving.activity for _, leaving in self._ties)

    def parts(self) -> tuple[Part, ...]:
        """Spare time in several places in a row is told as one."""
        parts: list[Part] = []
        for part in (part for part in self._parts() if part.amount):
            if parts and part.other and part.why is parts[-1].why is Why.SPARE_TIME:
                parts[-1] = replace(part, amount=parts[-1].amount + part.amount, other=parts[-1].other)
            else:
                parts.append(part)
        runs = (list(run) for _, run in groupby(parts, lambda part: part.why in _OF_THE_ORDER))
        return tuple(part for run in runs for part in _as_one(run) if part.amount)

    def _parts(self) -> Iterator[Part]:
        """New work has no place in the baseline, so it counts as a point where the work before it ended."""
        chain, first = self._chain, self._ties[0][0].entry
        known = (then for tie, _ in self._ties if (then := chain.then(tie.entry)) is not None)
        then = chain.then(first)
        then = min(chain.now(first), next(known, working_time(self._then.duration))) if then is None else then
        slip: Number = 0
        for tie, leaving in self._ties:
            before = then
            then = then if (own := chain.then(tie.entry)) is None else own
            grown = chain.now(tie.entry) - then - slip
            relinked = self._relinked(tie, then - before)
            yield Part(Why.LINK, leaving.activity, relinked, tie.link.predecessor if tie.link else None)
            yield self._wait(tie, grown - relinked)
            slip += grown
            then = then if (own := chain.then(leaving)) is None else own
            grown = chain.now(leaving) - then - slip
            yield Part(self._why_longer(leaving.activity), leaving.activity, grown, end=leaving.end)
            slip += grown
        last, ids = max(self._then.segments, key=self._then.finish), self._plan.segments
        spare = then - working_time(self._then.duration)
        if last in ids:
            yield Part(Why.SPARE_TIME, self.path[-1], spare, end=End.FINISH)
        else:
            yield Part(Why.REMOVED_WORK, last, spare)

    def _relinked(self, tie: Tie, gap_then: Number) -> Number:
        """A lag's change, or by how much the baseline breaks a link that it did not have."""
        if (link := tie.link) is None:
            return 0
        if (old := self._old_links.get((link.predecessor, link.successor, link.type))) is not None:
            return link.lag - self._in_present_unit(old.lag)
        return max(link.lag - gap_then, 0)

    def _wait(self, tie: Tie, amount: Number) -> Part:
        key, end = tie.entry
        other = tie.before.activity if tie.before else None
        if tie.resource and amount > 0:
            return Part(Why.RESOURCE, key, amount, tie.holder, tie.resource, end)
        if tie.through and amount > 0:
            return Part(Why.OUT_OF_SEQUENCE, key, amount, other, end=end)
        if amount < 0 and (lost := self._lost_link(tie)):
            is_kept = lost.predecessor in self._plan.segments
            if is_kept:
                return Part(Why.LINK, key, amount, lost.predecessor, end=end)
            return Part(Why.REMOVED_WORK, lost.predecessor, amount)
        return Part(self._why_it_waits(tie, amount), key, amount, other, end=end)

    def _why_it_waits(self, tie: Tie, amount: Number) -> Why:
        project, key = self._project, tie.entry.activity
        activity = project.activity(key)
        if activity.state is State.DONE or (activity.state is State.RUNNING and tie.entry.end is End.START):
            was_loose = tie.before and tie.link and self._gap_then(tie.before, tie.entry) > tie.link.lag
            return Why.SPARE_TIME if amount < 0 and was_loose else Why.START
        if amount < 0 and tie.before:
            return Why.SPARE_TIME
        if self._waits_for(key, project.replan_from) and amount > 0:
            return Why.REPLAN_DATE
        dates = [activity.earliest_start, activity.resume_from]
        dates += [each.time for each in activity.constraints if each.kind.holds_back]
        if any(self._waits_for(key, date) for date in dates):
            return Why.IMPOSED_DATE
        if tie.before:
            return Why.CALENDAR if tie.link and project.has_moments else Why.START
        has_moved = (
            project.calendar.start != self._earlier.calendar.start or project.planned_start is not None
        )
        return (
            Why.PROJECT_START if has_moved and self._waits_for(key, project.planned_start or 0) else Why.START
        )

    def _waits_for(self, key: str, time: Number | None) -> bool:
        """Whether what remains of it begins, or it ends, with its first work from `time` on."""
        if time is None:
            return False
        project, ends = self._project, (self._plan.resume(key), self._plan.finish(key))
        if not project.has_moments:
            return time in ends
        table, minute = project.working.hours(project.activity(key)).timetable, project.calendar.minute
        return table.worked(minute(time)) in [table.worked(minute(end)) for end in ends]

    def _why_longer(self, key: str) -> Why:
        if key not in self._then.segments:
            return Why.NEW_WORK
        activity, old = self._project.activity(key), self._earlier.activity(key)
        is_same = activity.state is State.WAITING and activity.duration == self._in_present_unit(old.duration)
        return Why.CALENDAR if is_same and self._project.calendar.start else Why.DURATION

    def _lost_link(self, tie: Tie) -> Link | None:
        """Of the links into it that are gone, the one that ended last in the baseline, if that held it up."""
        key = tie.entry.activity
        if not (old := [link for link in self._earlier.links if link.successor == key]):
            return None
        last = max(old, key=lambda link: self._then.finish(link.predecessor))
        pairs = ((link.predecessor, link.successor, link.type) for link in self._project.links)
        return None if (last.predecessor, key, last.type) in pairs else last

    def _gap_then(self, before: Event, after: Event) -> Number:
        first, second = self._chain.then(before), self._chain.then(after)
        return 0 if first is None or second is None else second - first

    def _in_present_unit(self, length: Number) -> Number:
        return self._project.calendar.periods(length, self._earlier.calendar.unit)
