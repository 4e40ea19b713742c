"""Plans to export, and their dates in a form that any file's reading can be compared with."""

from dataclasses import replace

from crewline.exports import written
from engine import Options, critical_path, solve
from engine.floats import floats_of
from engine.model import State
from tests.support.calendars import calendar_project


def planned(project):
    return solve(project, Options(method="priority"))


def exported(result, suffix, **options):
    return written(result, floats_of(result), suffix, **options)


def calendar_plans(seeds, **settings):
    """Those with an odd seed have progress."""
    settings = {"link_types": ("FS", "FS", "SS", "FF"), "least_lag": -1} | settings
    for seed in seeds:
        project = calendar_project(seed, 6, **{"progress": seed % 2 == 1} | settings)
        result = planned(replace(project, name="plan"))
        if result.plan:
            yield result


def dates_of(project, plan):
    """Of the work that remains."""
    left = (a.id for a in project.activities if a.state is not State.DONE)
    return {key: project.datetimes(key, plan.resume(key), plan.finish(key)) for key in left}


def early_dates(project):
    return dates_of(project, critical_path(project).early_plan())


def tables_in(data):
    """An XER's rows by table, read with none of the product's code."""
    tables = {}
    assert data.count(b"\n%E") == 1 and data.endswith(b"%E\r\n")
    for mark, *cells in (line.split("\t") for line in data.decode("latin-1").splitlines()):
        if mark == "%T":
            rows = tables[cells[0]] = []
        elif mark == "%F":
            fields = cells
        elif mark == "%R":
            assert len(cells) == len(fields)
            rows.append(dict(zip(fields, cells, strict=True)))
    return tables
