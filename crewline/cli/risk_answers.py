"""What `crewline risk` prints."""

from rich import box
from rich.table import Table

from crewline.cli.common import console
from crewline.wording import risk as wording
from engine.exact import Number
from engine.reports.health import Verdict
from engine.risk import Study

_MOST_ROWS = 10


def print_study(study: Study, finish_by: Number | None) -> None:
    forecast = study.forecast
    if not forecast.is_certain:
        _print_rows(wording.activity_rows(forecast)[:_MOST_ROWS], "Most often critical")
        _print_rows(wording.driver_rows(forecast)[:_MOST_ROWS], "What moves the finish")
    checks = zip(study.health, wording.health_rows(study.health, most_listed=5), strict=True)
    _print_rows([row for check, row in checks if check.verdict is Verdict.FLAGGED], "Health check")
    _print_rows(wording.one_more_rows(forecast, study.one_more or ()), "One more of each resource")
    if study.safest and study.safest.is_better:
        _print_rows(wording.safest_rows(forecast, study.safest), "A safer plan")
    if not forecast.is_certain:
        _print_rows(wording.percentile_rows(study), "The finish")
    out = console()
    for sentence in wording.findings(study):
        out.print(sentence, soft_wrap=True)
    out.print(wording.headline(forecast), style="bold", soft_wrap=True)
    if finish_by is not None:
        out.print(wording.chance_sentence(forecast, finish_by), style="bold", soft_wrap=True)


def _print_rows(rows: wording.Rows, title: str) -> None:
    if rows:
        table = Table(box=box.SIMPLE_HEAD, title=title, title_justify="left")
        for heading in rows[0]:
            table.add_column(heading, overflow="fold")
        for row in rows:
            table.add_row(*row.values())
        console().print(table)
