"""The target dates that a plan misses, each with its negative float and its cause."""

from dataclasses import dataclass

from engine.exact import Number
from engine.floats import Cause, Floats, Reason
from engine.model import Plan, Project, State
from engine.progress.chain import Chain
from engine.solvers.warnings import missed_targets
from engine.timing.cpm import critical_path

_MOST_NAMED = 3


@dataclass(frozen=True)
class MissedTarget:
    activity: str | None
    """None for the project's must-finish date."""
    late_by: Number
    """Its negative float, as a positive number."""
    by_resources: Number
    """The part of that which would go with unlimited resources."""
    chain: tuple[str, ...]
    """The remaining work that sets its date, first activity first."""
    resources: tuple[str, ...]
    """Those that the chain waits for."""
    origin: Cause | None
    """What holds the first of the chain."""


def missed(project: Project, plan: Plan, floats: Floats) -> list[MissedTarget]:
    """The latest first."""
    late: dict[str | None, Number] = dict(missed_targets(project, plan).items())
    if project.finish_by is not None and (over := plan.duration - project.finish_by) > 0:
        late[None] = over
    if not late:
        return []
    early = critical_path(project).early_plan()
    anyway: dict[str | None, Number] = dict(missed_targets(project, early).items())
    anyway[None] = max(early.duration - (project.finish_by or 0), 0)
    found, links = [], Chain(project, plan, floats, Plan({}))
    for key in sorted(late, key=lambda key: -late[key]):
        last = key or next(reversed(floats.critical_path), None) or max(plan.segments, key=plan.finish)
        chain = _chain(links, floats, last)
        resources = dict.fromkeys(cause.resource for cause in chain.values() if cause and cause.resource)
        by_resources = max(late[key] - anyway.get(key, 0), 0)
        origin = next(reversed(chain.values()))
        found.append(MissedTarget(key, late[key], by_resources, tuple(chain)[::-1], tuple(resources), origin))
    return found


def cause_sentence(project: Project, target: MissedTarget) -> str:
    length, first = project.calendar.length_text, project.activity(target.chain[0])
    if target.by_resources and target.resources:
        names = ", ".join(target.resources[:_MOST_NAMED])
        names += f" and {len(target.resources) - _MOST_NAMED} more" * (len(target.resources) > _MOST_NAMED)
        if rest := target.late_by - target.by_resources:
            cost = length(target.by_resources)
            return f"Waiting for {names} costs {cost}; the links alone miss it by {length(rest)}."
        return f"The links alone would meet it, but its chain waits for {names}."
    if first.state is State.DONE:
        return f"{first.name} has finished too late for it."
    origin = "cannot start sooner" if first.state is State.WAITING else "is running"
    if first.state is State.WAITING and target.origin and target.origin.reason is Reason.IMPOSED_DATE:
        origin = "is held by an imposed date"
    elif first.state is State.WAITING and target.origin and target.origin.reason is Reason.PROJECT:
        origin = "starts with the project" if project.replan_from is None else "starts from the replan date"
    text = f"{first.name} {origin}."
    if len(target.chain) > 1:
        text = f"A chain of {len(target.chain)} activities leads to it from {first.name}, which {origin}."
    return text if target.by_resources else f"{text} More resources would not help."


def _chain(links: Chain, floats: Floats, last: str) -> dict[str, Cause | None]:
    chain: dict[str, Cause | None] = {}
    key: str | None = last
    while key and key not in chain:
        chain[key] = floats.activities[key].start_cause
        key = links.held_by(key)
    return chain
