"""A study of risk as the JSON object that `crewline risk --json` prints. Margins are 95% half-widths."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from engine.exact import Number, plain, plain_or_none
from engine.reports.result_json import activity_json
from engine.risk import Forecast, Safest, Study

PERCENTS = (10, 50, 80, 90)


def risk_json(study: Study, finish_by: Number | None = None, warnings: Iterable[str] = ()) -> dict[str, Any]:
    forecast, project = study.forecast, study.forecast.project
    report = _forecast_json(forecast, finish_by) | {
        "status": str(study.result.status),
        "unit": str(project.calendar.unit),
        "distribution": str(project.uncertainty.distribution),
        "seed": study.sampling.seed,
        "warnings": list(warnings),
        "finish_by": plain(forecast.plan.duration if finish_by is None else finish_by),
        "plan_chance": forecast.chance(),
        "buffer": plain_or_none(forecast.buffer()),
        "paused": forecast.paused,
        "reordered": forecast.reordered,
        "activities": [_activity_json(forecast, activity.id) for activity in project.activities],
        "drivers": [driver._asdict() for driver in forecast.drivers],
        "resources_ignored": study.unlimited
        and _forecast_json(study.unlimited, forecast.plan.duration if finish_by is None else finish_by),
        "health": [{"point": point} | asdict(check) for point, check in enumerate(study.health, 1)],
    }
    if study.one_more is not None:
        report["one_more"] = [
            {
                "resource": row.resource,
                "80": plain_or_none(row.sure),
                "gain": plain_or_none(row.gain),
                "margin": row.margin,
            }
            for row in study.one_more
        ]
    if study.safest:
        report["safest"] = _safest_json(study.safest, finish_by)
    return report


def _forecast_json(forecast: Forecast, finish_by: Number | None) -> dict[str, Any]:
    times, chance = {str(p): forecast.percentile(p) for p in PERCENTS}, forecast.chance(finish_by)
    margins = {str(percent): forecast.margin(percent) for percent in PERCENTS}
    report: dict[str, Any] = {
        "duration": plain(forecast.plan.duration),
        "runs": forecast.runs,
        "unfinished": forecast.unfinished,
        "mean": forecast.mean,
        "percentiles": {percent: plain_or_none(time) for percent, time in times.items()},
        "chance": chance,
        "margins": {"mean": forecast.mean_margin, "chance": forecast.chance_margin(chance), **margins},
    }
    if (calendar := forecast.project.calendar).start:
        report["dates"] = {
            percent: None if time is None else calendar.finish_date(time).isoformat()
            for percent, time in times.items()
        }
    return report


def _activity_json(forecast: Forecast, key: str) -> dict[str, Any]:
    report: dict[str, Any] = {"id": key, "criticality": forecast.criticality[key]}
    if band := forecast.bands.get(key):
        report["finish_percentiles"] = dict(zip(map(str, PERCENTS), map(plain_or_none, band), strict=True))
    if key in forecast.on_time:
        report["on_time"] = forecast.on_time[key]
    if key in forecast.stuck:
        report["stuck"] = forecast.stuck[key]
    return report


def _safest_json(safest: Safest, finish_by: Number | None) -> dict[str, Any]:
    project, plan = safest.forecast.project, safest.forecast.plan
    return _forecast_json(safest.forecast, finish_by) | {
        "gain": plain_or_none(safest.gain),
        "margin": safest.margin,
        "is_better": safest.is_better,
        "activities": [activity_json(project, plan, activity) for activity in project.activities],
    }
