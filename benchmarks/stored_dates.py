"""Agreement with the dates and total floats that Primavera and MS Project saved in real files.

python -m benchmarks.stored_dates            the files listed in stored_dates.csv
python -m benchmarks.stored_dates FILE ...   any XER or XML files, against the dates that they hold
"""

import csv
import os
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path
from typing import TypeAlias

from engine import InputError, Project, solve
from engine.exact import exact
from engine.floats import floats_of
from engine.formats import AmbiguousInputError, ReadOptions, read
from engine.formats.stored.agreement import is_same
from engine.formats.stored.dates import StoredDates

FOLDER = Path(os.environ.get("CREWLINE_REAL_FILES", Path(__file__).parents[2] / "shared" / "real"))
_FLOAT_TOLERANCE_DAYS = 0.02
_COLUMNS = ("Rows", "Same clock time", "Same working time", "And total float")

Case: TypeAlias = tuple[str, Project, Mapping[str, StoredDates]]


def listed_cases() -> Iterator[Case]:
    projects: dict[tuple[str, str], dict[str, StoredDates]] = defaultdict(dict)
    with (FOLDER / "stored_dates.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            start, finish = (datetime.fromisoformat(row[end]) for end in ("start", "finish"))
            slack = exact(row["total_float_days"]) if row["total_float_days"] else None
            projects[row["file"], row["project"]][row["id"]] = StoredDates(start, finish, slack)
    for (name, key), dates in projects.items():
        yield name, read(FOLDER / name, ReadOptions(project=key or None)).project, dates


def own_cases(path: Path, key: str | None = None) -> Iterator[Case]:
    try:
        stored = read(path, ReadOptions(project=key)).stored
    except InputError as error:
        if isinstance(error, AmbiguousInputError) and key is None:
            yield from (case for choice in error.choices for case in own_cases(path, choice))
        else:
            print(f"{path.name} was refused: {error}", file=sys.stderr)
    else:
        yield from [(path.name, stored.project, stored.dates)] if stored else []


def score(project: Project, dates: Mapping[str, StoredDates]) -> Counter[str]:
    """The same working time allows for a finish saved as the morning after the last work."""
    result = solve(project, ignore_resources=True)
    plan, floats, counts = result.plan, floats_of(result).activities, Counter[str]()
    assert plan is not None
    for key, stored in dates.items():
        ours = project.datetimes(key, plan.resume(key), plan.finish(key))
        pairs = list(zip((stored.start, stored.finish), ours, strict=True))
        same_clock = all(one.replace(second=0) == other.replace(second=0) for one, other in pairs)
        same_work = all(is_same(project, project.activity(key), *pair) for pair in pairs)
        slack = floats[key].total_float
        same_float = stored.total_float is None or (
            slack is not None and abs(float(slack - stored.total_float)) <= _FLOAT_TOLERANCE_DAYS
        )
        counts.update(dict(zip(_COLUMNS, (1, same_clock, same_work, same_work and same_float), strict=True)))
    return counts


def main(files: list[str]) -> None:
    by_file: dict[str, Counter[str]] = defaultdict(Counter)
    totals = {"**Without progress**": Counter[str](), "**All**": Counter[str]()}
    cases = (case for name in files for case in own_cases(Path(name))) if files else listed_cases()
    for name, project, dates in cases:
        counts = score(project, dates)
        for total in (by_file[name], *list(totals.values())[project.has_progress :]):
            total.update(counts)
    print(f"| File | {' | '.join(_COLUMNS)} | Share |")
    print("|---" * (len(_COLUMNS) + 2) + "|")
    for name, counts in (by_file | totals).items():
        share = counts[_COLUMNS[-1]] / max(counts["Rows"], 1)
        print(f"| {name} | {' | '.join(f'{counts[column]:,}' for column in _COLUMNS)} | {share:.2%} |")


if __name__ == "__main__":
    main(sys.argv[1:])
