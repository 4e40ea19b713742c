"""A study of risk in words and tables, with no more digits than its sampling error allows."""

import math
from collections.abc import Sequence
from typing import TypeAlias

from engine.exact import Number, show
from engine.model import Project
from engine.reports.health import Check, Verdict
from engine.risk import Forecast, OneMore, Safest, Study
from engine.risk.forecast import SURE

Rows: TypeAlias = list[dict[str, str]]

_MOST_DECIMALS = 3
_MOST_NAMED = 5


def rounded(value: Number | float, margin: float | None, *, up: bool = False) -> str:
    """The last digit is worth at least half the margin. Promises are rounded `up`."""
    if margin == 0:
        return f"{float(value):.2f}".rstrip("0").rstrip(".")
    decimals = 0 if margin is None else min(max(math.floor(-math.log10(margin / 2)), 0), _MOST_DECIMALS)
    whole = (math.ceil if up else round)(round(float(value) * 10**decimals, 6))
    return f"{whole / 10**decimals:.{decimals}f}"


def length_text(forecast: Forecast, value: Number | float, margin: float | None, *, up: bool = False) -> str:
    number, unit = rounded(value, margin, up=up), forecast.project.calendar.unit
    return f"{number} {unit[:-1] if number == '1' else unit}"


def percent_text(forecast: Forecast, share: float) -> str:
    """A sample cannot show that something never or always happens."""
    step = 1 if forecast.chance_margin(share) < 0.025 else 5
    percent = step * round(100 * share / step)
    if forecast.is_certain or 0 < percent < 100:
        return f"{percent}%"
    bound = max(step, math.ceil(300 / forecast.runs))
    return f"under {min(bound, 100)}%" if percent == 0 else f"over {max(100 - bound, 0)}%"


def sure_text(forecast: Forecast, percent: float = SURE) -> str:
    """A date, or else a length."""
    time, calendar = forecast.percentile(percent), forecast.project.calendar
    if time is None:
        return "never"
    if calendar.start:
        return calendar.finish_text(time)
    return length_text(forecast, time, forecast.margin(percent), up=True)


def promised(project: Project, time: Number) -> Number:
    """Whoever is promised a date has until the end of that day."""
    calendar = project.calendar
    return calendar.day_end(calendar.finish_date(time)) if calendar.start else time


def headline(forecast: Forecast) -> str:
    project, end = forecast.project, forecast.plan.duration
    calendar, chance = project.calendar, percent_text(forecast, forecast.chance(promised(project, end)))
    plan = f"ends on {calendar.finish_text(end)}" if calendar.start else f"takes {calendar.length_text(end)}"
    if forecast.is_certain:
        return f"The plan {plan}. Nothing in it is uncertain yet, so every run is the plan."
    sure = f"{sure_text(forecast)} is" if forecast.percentile() is not None else "no date is"
    return f"The plan {plan}, with a chance of {chance}; {sure} {SURE}% sure."


def chance_sentence(forecast: Forecast, time: Number) -> str:
    calendar = forecast.project.calendar
    when = f"by {calendar.finish_text(time)}" if calendar.start else f"within {calendar.length_text(time)}"
    return f"The chance of finishing {when} is {percent_text(forecast, forecast.chance(time))}."


def error_sentence(study: Study) -> str:
    forecast, margin = study.forecast, study.forecast.margin()
    runs = f"{forecast.runs:,} run{'s' * (forecast.runs > 1)}"
    if forecast.runs < study.sampling.runs:
        runs = f"Stopped after {runs} of {study.sampling.runs:,}"
    if forecast.is_certain:
        return f"{runs}."
    error = f"±{math.ceil(100 * forecast.chance_margin(0.5))} in 100 on a chance"
    if margin is not None:
        error = f"±{length_text(forecast, margin, margin, up=True)} on the {SURE}% date, and {error}"
    shape = forecast.project.uncertainty.distribution.replace("pert", "PERT")
    return f"{runs}, {shape} distribution. Sampling error, 19 times in 20: at most {error}."


def buffer_sentence(forecast: Forecast) -> str:
    buffer = forecast.buffer()
    if buffer is None:
        return f"No buffer makes this plan {SURE}% sure."
    if not buffer:
        return f"The plan needs no buffer to be {SURE}% sure."
    length = length_text(forecast, buffer, forecast.margin(), up=True)
    return f"To be {SURE}% sure, add a buffer of {length} of working time after the plan."


def hidden_sentence(study: Study) -> str | None:
    """What a simulation that ignores resources would hide."""
    forecast, unlimited = study.forecast, study.unlimited
    if unlimited is None or forecast.is_certain or (time := unlimited.percentile()) is None:
        return None
    chance = percent_text(forecast, forecast.chance(promised(forecast.project, time)))
    return (
        f"With resources ignored, {sure_text(unlimited)} would seem {SURE}% sure. "
        f"Within the levels, its chance is {chance}."
    )


def warnings(study: Study) -> list[str]:
    forecast, found = study.forecast, []
    if forecast.unfinished:
        names = sorted(forecast.stuck, key=lambda key: -forecast.stuck[key])[:_MOST_NAMED]
        found.append(
            f"{forecast.unfinished:,} of {forecast.runs:,} runs cannot finish, because a level ends before "
            f"this work is done: {', '.join(forecast.project.activity(key).name for key in names)}. "
            "They count as later than any date; the mean is of the others."
        )
    return found


def notes(study: Study) -> list[str]:
    forecast, found = study.forecast, []
    if forecast.paused:
        found.append(
            f"In {forecast.paused:,} runs some work overran and paused, where a level fell or work on "
            "another calendar needed its resource back."
        )
    if forecast.reordered:
        found.append(
            f"In {forecast.reordered:,} runs a link could not be kept in the plan's order, so "
            "an activity gave up its turn to its predecessor."
        )
    return found


def findings(study: Study) -> list[str]:
    """All that a report says after the headline."""
    forecast = study.forecast
    safest = safest_sentence(forecast, study.safest) if study.safest else None
    sentences = [
        buffer_sentence(forecast),
        hidden_sentence(study),
        safest,
        *notes(study),
        error_sentence(study),
    ]
    return [health_sentence(study.health), *filter(None, () if forecast.is_certain else sentences)]


def percentile_rows(study: Study) -> Rows:
    rows = []
    for percent in (10, 50, SURE, 90, 95):
        time, margin = study.forecast.percentile(percent), study.forecast.margin(percent)
        row = {"Sure": f"{percent}%"}
        if study.forecast.project.calendar.start:
            row["Finish"] = sure_text(study.forecast, percent)
        unit = study.forecast.project.calendar.unit.capitalize()
        row[unit] = "never" if time is None else rounded(time, margin, up=True)
        row["±"] = "" if margin is None else rounded(margin, margin, up=True)
        if study.unlimited:
            row["Resources ignored"] = sure_text(study.unlimited, percent)
        rows.append(row)
    return rows


def activity_rows(forecast: Forecast) -> Rows:
    """What remains, the most often critical first."""
    project, rows = forecast.project, []

    def finish(time: Number | None) -> str:
        if time is None:
            return "never"
        return (
            project.calendar.finish_text(time) if project.calendar.start else rounded(time, margin, up=True)
        )

    margin = 2 * (forecast.margin() or 0)
    for key in sorted(forecast.bands, key=lambda key: -forecast.criticality[key]):
        band, planned = forecast.bands[key], forecast.plan.finish(key)
        row = {
            "Id": key,
            "Activity": project.activity(key).name,
            "Critical": percent_text(forecast, forecast.criticality[key]),
            "Planned finish": finish(planned) if project.calendar.start else show(planned),
            "50% sure": finish(band.p50),
            f"{SURE}% sure": finish(band.p80),
        }
        if forecast.on_time:
            row["Meets its date"] = (
                percent_text(forecast, forecast.on_time[key]) if key in forecast.on_time else ""
            )
        rows.append(row)
    return rows


def driver_rows(forecast: Forecast) -> Rows:
    margin, unit = 2 * (forecast.mean_margin or 0), forecast.project.calendar.unit
    return [
        {
            "Id": driver.activity or "",
            "Activity or risk": driver.name,
            "Mean finish when short or absent": rounded(driver.low, margin),
            "When long or present": rounded(driver.high, margin),
            f"Difference ({unit})": rounded(driver.high - driver.low, margin),
        }
        for driver in forecast.drivers
    ]


def one_more_rows(forecast: Forecast, found: Sequence[OneMore]) -> Rows:
    calendar, rows = forecast.project.calendar, []
    for row in found:
        if row.sure is None or row.gain is None:
            gain = "" if row.sure is None else "makes a date possible"
        elif row.margin is None or abs(float(row.gain)) <= row.margin:
            gain = "nothing beyond the sampling error" if row.margin != 0 else "nothing"
        else:
            gain = length_text(forecast, row.gain, row.margin)
        sure = "never"
        if row.sure is not None:
            length = length_text(forecast, row.sure, forecast.margin(), up=True)
            sure = calendar.finish_text(row.sure) if calendar.start else length
        rows.append({"Resource": row.resource, f"{SURE}% sure with one more": sure, "Gain": gain})
    return rows


def safest_sentence(forecast: Forecast, safest: Safest) -> str:
    found, length = safest.forecast, forecast.project.calendar.length_text
    if not safest.candidates:
        return "No other order was tried: that takes uncertain durations and a limited resource."
    if not safest.is_better:
        return (
            f"Keep this plan. None of {safest.candidates:,} other orders of work has an {SURE}% date that "
            "is sooner by more than the sampling error."
        )
    longer = found.plan.duration - forecast.plan.duration
    paper = (
        f"{length(max(longer, -longer))} {'longer' if longer > 0 else 'shorter'}" if longer else "no longer"
    )
    gain = "" if safest.gain is None else f", {length_text(found, safest.gain, safest.margin)} sooner"
    return f"Another order of work is {paper} on paper, and makes {sure_text(found)} {SURE}% sure{gain}."


def safest_rows(forecast: Forecast, safest: Safest) -> Rows:
    calendar = forecast.project.calendar
    on_paper = calendar.finish_text if calendar.start else calendar.length_text
    return [
        {"Plan": name, "On paper": on_paper(each.plan.duration)}
        | {f"{percent}% sure": sure_text(each, percent) for percent in (50, SURE, 90)}
        for name, each in (("Present", forecast), ("Safer", safest.forecast))
    ]


def health_sentence(checks: Sequence[Check]) -> str:
    flagged = [check.name.lower() for check in checks if check.verdict is Verdict.FLAGGED]
    assessed = sum(check.verdict is not Verdict.NOT_ASSESSED for check in checks)
    passed = f"The schedule passes {assessed - len(flagged)} of the {assessed} health checks that apply."
    return f"{passed} Look at: {', '.join(flagged)}." if flagged else passed


def health_rows(checks: Sequence[Check], most_listed: int | None = None) -> Rows:
    def listed(keys: Sequence[str]) -> str:
        more = len(keys) - len(keys[:most_listed])
        return "; ".join(keys[:most_listed]) + (f" and {more:,} more" if more else "")

    return [
        {
            "Check": f"{point}. {check.name}",
            "Result": check.verdict.capitalize(),
            "Limit": check.limit,
            "Found": check.found,
            "Activities": listed(check.activities),
        }
        for point, check in enumerate(checks, 1)
    ]
