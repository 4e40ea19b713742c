"""Seeded random projects on several calendars, and their optimum by a brute force that counts whole days.

Days count from the start date. A morning is `2 * day`, and an evening `2 * day + 1`.
"""

import random
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from fractions import Fraction

from engine import Activity, Calendar, Constraint, ConstraintKind, Link, Project, Resource, Rules

START = date(2027, 3, 1)
WEEKS = {"": range(5), "Mon-Sat": range(6), "Mon-Sun": range(7), "Mon-Thu": range(4), "Sat-Sun": (5, 6)}
LAST_DAY = 400


def day(number):
    return START + timedelta(days=number)


def calendar_project(seed, size=5, *, progress=False, dates=True, link_types=("FS", "FS", "SS"), least_lag=0):
    rng = random.Random(seed)
    own = Calendar(START, holidays=[day(rng.randrange(15))] * rng.randint(0, 1))
    closed = rng.randrange(14)
    yard = replace(
        own.derived("Yard", tuple(range(rng.choice([5, 6])))), holidays=[day(closed + n) for n in range(3)]
    )
    names, span = ["Crew", "Cranes"][: rng.randint(1, 2)], 2 * size
    activities = [
        Activity(
            f"T{number}",
            rng.randint(1, 4),
            {name: rng.choice([0, 1, 2, 2, 3]) for name in names},
            earliest_start=own.day_start(day(rng.randrange(span))) if dates and rng.random() < 0.2 else None,
            latest_finish=own.day_end(day(rng.randint(5, 2 * span)))
            if dates and rng.random() < 1 / size
            else None,
            calendar=rng.choice(["", "Yard", *WEEKS]),
        )
        for number in range(size)
    ]
    links = [
        Link(
            f"T{before}",
            f"T{after}",
            rng.choice(link_types),
            lag,
            "Elapsed" if lag and rng.random() < 0.3 else "",
        )
        for after in range(size)
        for before in range(after)
        if rng.random() < 1.5 / size
        for lag in [rng.choice([0, 0, rng.randint(least_lag, 3)])]
    ]
    resources = []
    for name in names:
        changes = sorted(rng.sample(range(1, span), rng.randint(0, 2)))
        levels = [*(rng.choice([0, 2, 3, 4]) for _ in changes), rng.choice([3, 3, 4, 5])]
        away = [
            (day(first), day(first + rng.randrange(3)))
            for first in rng.sample(range(span), rng.randint(0, 1))
        ]
        times = [own.day_start(day(number)) for number in (0, *changes)]
        resources.append(Resource(name, list(zip(times, levels, strict=True)), away=away))
    project = Project(activities, links, resources, own, calendars=[yard])
    return _begun(project, rng) if progress else project


def _begun(project, rng):
    """Activities without predecessors are finished, or running, on a replan date in the second week."""
    calendar, today, changed = project.calendar, rng.randint(4, 9), []
    for activity in project.activities:
        if all(link.successor != activity.id for link in project.links) and rng.random() < 0.7:
            first = rng.randrange(today - 1)
            begun = replace(activity, actual_start=calendar.day_start(day(first)))
            finish = calendar.day_end(day(rng.randrange(first, today)))
            is_done = rng.random() < 0.5
            changed.append(
                replace(begun, actual_finish=finish)
                if is_done
                else replace(begun, remaining=rng.randint(1, 3))
            )
    return replace(project.with_activities(changed), replan_from=calendar.day_start(day(today)))


def desktop_project(seed, size=7):
    """All that a desktop file can hold: shifts, both milestones, every constraint, work out of sequence."""
    rng = random.Random(seed)
    own = Calendar(START, holidays=[day(rng.randrange(15))])
    calendars = [
        Calendar(name="Long", working_days=range(6), hours_per_day=10, shifts=[[(420, 1020)]] * 7),
        Calendar(name="Nights", shifts=[[(1320, 1800)]] * 7, special_days=[(day(5), [(480, 720)])]),
        Calendar(name="Leave", working_days=(), base="Project", holidays=[day(2), day(3)]),
    ]
    names = rng.choice([[""], ["", "Mon-Sun"], ["", "", "Long", "Nights", "Leave", "Elapsed", "Sat-Sun"]])
    today = rng.choice([None, None, 8])

    def moment(first, last):
        return own.moment(
            datetime.combine(day(rng.randint(first, last)), time(rng.choice([0, 8, 10, 12, 17])))
        )

    def activity(number):
        duration = rng.choice([0, Fraction(1, 2), 1, 2, 3, 4])
        begun = moment(0, 4) if rng.random() < (0.4 if today else 0.05) else None
        is_done = begun is not None and (rng.random() < 0.5 or not duration)
        return Activity(
            f"T{number}",
            duration,
            {name: rng.choice([0, 1, 2, Fraction(1, 3)]) for name in ("Crew", "Cranes")},
            earliest_start=moment(0, 12) if rng.random() < 0.15 else None,
            latest_finish=moment(8, 30) if rng.random() < 0.04 else None,
            calendar=rng.choice(names),
            works_when=rng.choice(["own_calendar", "own_calendar", "any_resource"]),
            milestone=None if duration else rng.choice([None, "start", "finish"]),
            constraints=[Constraint(rng.choice(list(ConstraintKind)), moment(0, 20), rng.random() < 0.3)]
            * (rng.random() < 0.2),
            late=rng.random() < 0.15,
            delay=rng.choice([0] * 12 + [2]),
            actual_start=begun,
            actual_finish=moment(5, 9) if is_done else None,
            remaining=rng.choice([None, 0, 1, 2]) if begun is not None and not is_done else None,
        )

    links = [
        Link(
            f"T{before}",
            f"T{after}",
            rng.choice(["FS", "FS", "SS", "FF", "SF"]),
            rng.choice([0, 0, -1, 1, 3]),
        )
        for after in range(size)
        for before in range(after)
        if rng.random() < 2 / size
    ]
    rules = Rules(
        lag_calendar=rng.choice(["project", "predecessor", "successor", "project", "elapsed"]),
        out_of_sequence=rng.choice(["retained_logic", "progress_override", "actual_dates"]),
        lag_from_remaining_start=rng.random() < 0.5,
        float_type=rng.choice(["smaller", "finish"]),
        late_pushes_successors=rng.random() < 0.3,
        keeps_instants=rng.random() < 0.3,
    )
    resources = [
        Resource(
            "Crew",
            [(own.day_start(START), rng.randint(1, 3)), (moment(3, 12), rng.randint(2, 3))],
            rng.choice(names[:3]),
        ),
        Resource("Cranes", 2, away=[(day(9), day(10))] * (len(names) > 1)),
    ]
    return Project(
        list(map(activity, range(size))),
        links,
        resources,
        own,
        calendars=calendars,
        rules=rules,
        replan_from=today and moment(today - 2, today),
        finish_by=moment(10, 30) if rng.random() < 0.2 else None,
    )


class Days:
    """The project as lists of days. It uses nothing of the engine but the fields of the model."""

    def __init__(self, project):
        self.project = project
        self.today = 0 if project.replan_from is None else self.morning(project.replan_from)
        self.lag_days = self._days_of("")
        self.days = {}
        for activity in project.activities:
            away = [span for name in activity.demands for span in project.resource(name).away]
            days = self._days_of(activity.calendar)
            self.days[activity.id] = [
                n for n in days if not any(first <= day(n) <= last for first, last in away)
            ]
        self.levels = {
            r.name: [
                [level for time, level in r.steps if self.morning(time) <= n][-1] for n in range(LAST_DAY)
            ]
            for r in project.resources
            if r.steps
        }

    def morning(self, time):
        return (self.project.calendar.start_date(time) - START).days

    def evening(self, time):
        return (self.project.calendar.finish_date(time) - START).days

    def worked(self, activity, first):
        """The days of work from the first one on or after `first`."""
        return [n for n in self.days[activity.id] if n >= first][: activity.duration_left]

    def keeps(self, link, placed):
        before, after, lag = self.project.activity(link.predecessor), placed[link.successor], link.lag
        actual = before.actual_finish if link.type[0] == "F" else before.actual_start
        if actual is not None:
            end, lag = (
                (2 * self.evening(actual) + 1 if link.type[0] == "F" else 2 * self.morning(actual)),
                max(lag, 0),
            )
        else:
            end = 2 * placed[before.id][-1] + 1 if link.type[0] == "F" else 2 * placed[before.id][0]
        if link.calendar:
            end += 2 * lag
        elif lag > 0:
            end = 2 * [n for n in self.lag_days if 2 * n >= end][lag - 1] + 1
        elif lag < 0:
            end = 2 * [*range(-9, 0), *(n for n in self.lag_days if 2 * n < end)][lag]
        if link.type[1] == "S":
            return 2 * after[0] >= end
        return not any(after[-1] < n and 2 * n < end for n in self.days[link.successor])

    def overloads(self, placed):
        """Days on which the use passes both the level and what running work alone needs."""
        for name, levels in self.levels.items():
            use, forced = {}, {}
            for key, days in placed.items():
                activity = self.project.activity(key)
                for tally in (use, forced)[: 1 + (activity.actual_start is not None)]:
                    for n in days:
                        tally[n] = tally.get(n, 0) + activity.demands.get(name, 0)
            yield from ((name, n) for n, used in use.items() if used > max(levels[n], forced.get(n, 0)))

    def soonest_finish(self, last=70):
        """The date of the last work in the best plan, or None. Give it `result.project`."""
        project, best = self.project, last
        work = [a for a in project.activities if a.actual_finish is None]
        work.sort(key=lambda activity: activity.actual_start is None)
        placed = {}

        def place(index, finish):
            nonlocal best
            if index == len(work):
                best = finish
                return
            activity, is_running = work[index], work[index].actual_start is not None
            release = (
                0 if is_running or activity.earliest_start is None else self.morning(activity.earliest_start)
            )
            firsts = [n for n in self.days[activity.id] if n >= max(self.today, release)]
            for first in firsts[:1] if is_running else firsts:
                placed[activity.id] = days = self.worked(activity, first)
                is_late = activity.latest_finish is not None and days[-1] > self.evening(
                    activity.latest_finish
                )
                if max(days[-1], finish) >= best or is_late:
                    break
                is_linked = all(
                    self.keeps(link, placed) for link in project.links if link.successor == activity.id
                )
                if is_linked and not any(self.overloads(placed)):
                    place(index + 1, max(days[-1], finish))
            placed.pop(activity.id, None)

        place(0, max([0, *(self.evening(a.actual_finish) for a in project.activities if a not in work)]))
        return day(best) if best < last else None

    def _days_of(self, name):
        named = {calendar.name: calendar for calendar in self.project.calendars} | {"": self.project.calendar}
        week, holidays = (
            (named[name].working_days, named[name].holidays) if name in named else (WEEKS[name], ())
        )
        return [n for n in range(LAST_DAY) if day(n).weekday() in week and day(n) not in holidays]
