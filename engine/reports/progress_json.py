"""The keys that `crewline solve --json` gains with a baseline, raised limits or missed targets."""

from collections.abc import Iterable
from typing import Any

from engine.check import overloads_forced
from engine.exact import plain
from engine.floats import Floats
from engine.model import Plan, Project
from engine.progress import sentences
from engine.progress.comparison import Comparison
from engine.progress.limits import RaisedLimit
from engine.progress.targets import cause_sentence, missed


def baseline_json(comparison: Comparison) -> dict[str, Any]:
    baseline, then = comparison.baseline, comparison.then
    calendar = baseline.project.calendar

    def dates(key: str) -> dict[str, str]:
        if not calendar.start:
            return {}
        first, last = baseline.project.dates(key, baseline.plan.start(key), baseline.plan.finish(key))
        return {"start_date": first.isoformat(), "finish_date": last.isoformat()}

    return {
        "name": baseline.name,
        "duration": plain(then.duration),
        **(
            {"finish_date": calendar.finish_date(baseline.plan.duration).isoformat()}
            if calendar.start
            else {}
        ),
        "slip": plain(comparison.slip),
        "summary": f"{sentences.verdict(comparison)} {sentences.summary(comparison)}".strip(),
        "chain": list(comparison.chain),
        "causes": [
            {
                "cause": str(part.why),
                "activity": part.activity,
                "amount": plain(part.amount),
                "other": part.other,
                "resource": part.resource,
                "text": sentences.part_sentence(comparison, part),
            }
            for part in comparison.parts
        ],
        "moved": len(comparison.moves),
        "moved_by": plain(sum(comparison.moves.values())),
        "added": list(comparison.added),
        "removed": list(comparison.removed),
        "activities": [
            {"id": key, "start": plain(then.start(key)), "finish": plain(then.finish(key)), **dates(key)}
            | {"start_slip": plain(slip.start), "finish_slip": plain(slip.finish)}
            for key, slip in comparison.slips.items()
        ],
    }


def raised_json(raised: Iterable[RaisedLimit]) -> list[dict[str, Any]]:
    return [
        {"resource": each.resource, "from": plain(each.old), "to": plain(each.new), "activity": each.activity}
        for each in raised
    ]


def troubles_json(project: Project, plan: Plan, floats: Floats) -> dict[str, Any]:
    """Only the keys that have something to say."""
    if project.is_plain:
        return {}
    report = {
        "missed_targets": [
            {
                "activity": each.activity,
                "float": plain(-each.late_by),
                "by_resources": plain(each.by_resources),
                "chain": list(each.chain),
                "cause": cause_sentence(project, each),
            }
            for each in missed(project, plan, floats)
        ],
        "overloads": [
            {"resource": name, "use": plain(use), "level": plain(level)}
            for name, (use, level) in overloads_forced(project, plan).items()
        ],
    }
    return {key: entries for key, entries in report.items() if entries}
