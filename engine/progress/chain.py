"""The chain of starts and finishes behind a plan's finish, back through the work that is done."""

from collections import defaultdict
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from engine.exact import Number
from engine.floats import Floats
from engine.model import Link, OutOfSequence, Plan, Project, State
from engine.model.calendar.moment import working_time


class End(StrEnum):
    START = "start"
    RESUME = "resume"
    """Where what remains of running work begins."""
    FINISH = "finish"


class Event(NamedTuple):
    activity: str
    end: End


class Tie(NamedTuple):
    """How an activity hangs on the one before it in the chain."""

    entry: Event
    """The end of it that is held."""
    before: Event | None = None
    link: Link | None = None
    resource: str | None = None
    """What it waits for. With a `link` too, the wait begins where that link would let it start."""
    holder: str | None = None
    through: str | None = None
    """Work that was finished out of sequence, and so passes on the delay of `before`."""


class Chain:
    """`now` is the plan and `then` the baseline, both in the times of `project`."""

    def __init__(self, project: Project, now: Plan, floats: Floats, then: Plan) -> None:
        self._project, self._now, self._floats, self._then = project, now, floats, then
        self._into: dict[str, list[Link]] = defaultdict(list)
        for link in project.links:
            self._into[link.successor].append(link)

    def now(self, event: Event) -> Number:
        time: Number = getattr(self._now, event.end)(event.activity)
        return working_time(time)

    def then(self, event: Event) -> Number | None:
        """What remains of running work is matched with as much at the end of its span in the baseline."""
        key = event.activity
        if key not in self._then.segments:
            return None
        if event.end is End.START:
            return working_time(self._then.start(key))
        finish = working_time(self._then.finish(key))
        if event.end is End.FINISH:
            return finish
        left = self.now(Event(key, End.FINISH)) - self.now(event)
        return max(finish - left, working_time(self._then.resume(key)))

    def slip(self, event: Event) -> Number | None:
        then = self.then(event)
        return None if then is None else self.now(event) - then

    def ties(self) -> list[tuple[Tie, Event]]:
        """Each activity's tie, and the end of it that holds the next. The first has no slip behind it."""
        path, plan = self._floats.critical_path, self._now
        last = (
            path[-1]
            if path and plan.finish(path[-1]) == plan.duration
            else max(plan.segments, key=plan.finish)
        )
        found: dict[str, tuple[Tie, Event]] = {}
        leaving: Event | None = Event(last, End.FINISH)
        while leaving:
            tie = self._tie(leaving)
            if self.slip(tie.entry) == 0 or (
                tie.before and tie.before.activity in {*found, leaving.activity}
            ):
                tie = tie._replace(before=None, link=None)
            found[leaving.activity], leaving = (tie, leaving), tie.before
        return list(found.values())[::-1]

    def _tie(self, leaving: Event) -> Tie:
        key = leaving.activity
        state, cause = self._project.activity(key).state, self._floats.activities[key].start_cause
        has_happened = state is State.DONE or (state is State.RUNNING and leaving.end is End.START)
        if has_happened or cause is None or not (cause.activity or cause.resource):
            return self._by_links(key)
        first = Event(key, End.RESUME if state is State.RUNNING else End.START)
        if cause.resource is None:
            assert cause.activity is not None
            if self._project.activity(cause.activity).state is State.DONE:
                return self._through(first, cause.activity) or self._by_links(key)
            direct = (
                tie for tie in self._links(first) if tie.link and tie.link.predecessor == cause.activity
            )
            return min(direct, key=self._gap, default=Tie(first, Event(cause.activity, End.FINISH)))
        freed = None if cause.activity is None else Event(cause.activity, End.FINISH)
        if freed and self._passes_on_slip(freed, first):
            return Tie(first, freed, None, cause.resource, cause.activity)
        by_links = min(self._links(first), key=self._gap, default=Tie(first))
        return by_links._replace(resource=cause.resource, holder=cause.activity)

    def _through(self, first: Event, finished: str) -> Tie | None:
        """Under retained logic, the unfinished work before `finished` that lets it go last."""
        project, seen, waiting, found = self._project, {finished}, [finished], list[Tie]()
        if project.replan_from is None or project.rules.out_of_sequence is not OutOfSequence.RETAINED_LOGIC:
            return None
        while waiting:
            for tie in self._links(Event(waiting.pop(), End.RESUME)):
                assert tie.before
                if project.activity(tie.before.activity).state is not State.DONE:
                    found.append(tie._replace(entry=first))
                elif tie.before.activity not in seen:
                    seen.add(tie.before.activity)
                    waiting.append(tie.before.activity)
        last = min(found, key=self._gap, default=None)
        if last is None or self._gap(last) >= self.now(first) - working_time(project.replan_from):
            return None
        return Tie(first, last.before, through=finished)

    def held_by(self, key: str) -> str | None:
        """The unfinished activity that holds what remains of this one."""
        before = self._tie(Event(key, End.FINISH)).before
        return (
            before.activity
            if before and self._project.activity(before.activity).state is not State.DONE
            else None
        )

    def _passes_on_slip(self, freed: Event, waiting: Event) -> bool:
        """Not where the holder only came forward in the order of work: the wait is then all there is."""
        released, needed = self.then(freed), self.then(waiting)
        return released is None or needed is None or released <= needed or released <= self.now(freed)

    def _by_links(self, key: str) -> Tie:
        """Of the links that it kept, the one that let it go last."""
        first, state = Event(key, End.START), self._project.activity(key).state
        kept = [tie for tie in self._links(first) if self._was_kept(tie, state)]
        return min(kept, key=self._gap, default=Tie(first))

    def _was_kept(self, tie: Tie, state: State) -> bool:
        """Work that overlaps its predecessor by less than a day still counts as having followed it."""
        is_open = state is State.RUNNING and tie.entry.end is End.FINISH
        return not is_open and (state is State.WAITING or self._project.calendar.days(self._gap(tie)) > -1)

    def _links(self, first: Event) -> Iterator[Tie]:
        for link in self._into[first.activity]:
            before = self._project.activity(link.predecessor)
            resumes = before.state is State.RUNNING and self._project.rules.lag_from_remaining_start
            is_ahead = (
                first.end is End.RESUME or self._project.activity(first.activity).state is State.WAITING
            )
            start = End.RESUME if resumes and is_ahead else End.START
            entry = Event(first.activity, End.FINISH) if link.type[1] == "F" else first
            yield Tie(entry, Event(before.id, End.FINISH if link.type[0] == "F" else start), link)

    def _gap(self, tie: Tie) -> Number:
        assert tie.before and tie.link
        return self.now(tie.entry) - self.now(tie.before) - tie.link.lag
