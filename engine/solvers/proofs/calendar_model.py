"""Calendars in CP-SAT. A finish, or a link's push, is the start plus a gap that depends on where it falls."""

from collections.abc import Callable

import numpy as np
from ortools.sat.python import cp_model

from engine.timing.calendars import CalendarNetwork
from engine.timing.instance import Ints

_MOST_STARTS = 4_000_000
_MOST_CHOICES = 60_000


class TooLargeError(Exception):
    """The model would take longer to build than it could ever repay."""


class CalendarTimes:
    def __init__(
        self, model: cp_model.CpModel, network: CalendarNetwork, earliest: Ints, latest: Ints
    ) -> None:
        if (latest - earliest + 1).sum() > _MOST_STARTS:
            raise TooLargeError
        self._model, self._network, self._choices = model, network.for_arrays, 0
        self._candidates: list[Ints] = []
        self.starts: list[cp_model.IntVar] = []
        self.ends: list[cp_model.IntVar] = []
        self.intervals: list[cp_model.IntervalVar] = []
        for activity, (low, high) in enumerate(zip(earliest.tolist(), latest.tolist(), strict=True)):
            self._add_activity(activity, np.arange(low, high + 1))
        for arc in network.arcs:
            successor, own = self.starts[arc.after], self._candidates[arc.before]
            if not arc.lag and not (arc.to_finish and network.duration[arc.after]):
                model.add(successor >= (self.ends if arc.from_finish else self.starts)[arc.before])
            else:
                self._add_link(self.starts[arc.before], own, self._network.pushed(arc, own), successor)

    def _add_activity(self, activity: int, times: Ints) -> None:
        """`end == start + size`, where the size includes the time off that the work runs through."""
        model = self._model
        own = times[self._network.first_start(activity, times) == times]
        if not len(own):
            model.add_bool_or([])
            own = times[:1]
        start, finishes = model.new_int_var_from_domain(_domain(own), ""), self._network.finish(activity, own)
        end = model.new_int_var_from_domain(_domain(finishes), "")
        size = model.new_int_var_from_domain(_domain(np.unique(finishes - own)), "")
        self._by_cases(start, own, finishes - own, lambda gap: size == gap)
        self._candidates.append(own)
        self.starts.append(start)
        self.ends.append(end)
        self.intervals.append(model.new_interval_var(start, size, end, ""))

    def _add_link(self, start: cp_model.IntVar, own: Ints, pushes: Ints, successor: cp_model.IntVar) -> None:
        """`successor >= push`. Through the successor's time off the push stands still, and is one case."""
        gaps, is_same = pushes - own, pushes[1:] == pushes[:-1]
        stands = np.append(is_same, False) & np.append(False, is_same)
        self._model.add(successor >= start + int(gaps.min()))
        self._by_cases(
            start,
            own,
            np.where(stands, 2 * pushes + 1, 2 * gaps),
            lambda case: successor >= case // 2 if case % 2 else successor >= start + case // 2,
        )

    def _by_cases(
        self,
        start: cp_model.IntVar,
        own: Ints,
        cases: Ints,
        rule: Callable[[int], cp_model.BoundedLinearExpression | bool],
    ) -> None:
        order = np.argsort(cases, kind="stable")
        values, first = np.unique(cases[order], return_index=True)
        self._choices += len(values)
        if self._choices > _MOST_CHOICES:
            raise TooLargeError
        flags = [self._model.new_bool_var("") for _ in values]
        for flag, case, starts in zip(flags, values.tolist(), np.split(own[order], first[1:]), strict=True):
            self._model.add_linear_expression_in_domain(start, _domain(starts)).only_enforce_if(flag)
            self._model.add(rule(case)).only_enforce_if(flag)
        self._model.add_exactly_one(flags)


def _domain(rising: Ints) -> cp_model.Domain:
    breaks = np.flatnonzero(np.diff(rising) > 1)
    ends = np.column_stack([rising[np.append(0, breaks + 1)], rising[np.append(breaks, -1)]])
    return cp_model.Domain.from_flat_intervals(ends.ravel().tolist())
