"""Verifies the plans in benchmarks/records, which are shorter than the best in the published table.

python -m benchmarks.records

Each is a line for each activity: its id, its start and, if it has modes, its mode.
"""

from pathlib import Path

from benchmarks.instances import Public, public
from engine import Plan, check

RECORDS = Path(__file__).with_name("records")


def keep(instance: Public, plan: Plan) -> None:
    path = RECORDS / instance.path.parent.name / f"{instance.path.stem}.txt"
    if plan.duration < (read(instance, path).duration if path.exists() else instance.upper):
        path.parent.mkdir(parents=True, exist_ok=True)
        lines = (f"{key} {plan.start(key)} {plan.modes.get(key, '')}".strip() for key in plan.segments)
        path.write_text("\n".join(lines) + "\n")


def read(instance: Public, path: Path) -> Plan:
    rows = [line.split() for line in path.read_text().splitlines()]
    project = instance.project().in_modes({row[0]: row[2] for row in rows if len(row) > 2})
    plan = Plan.from_starts(project, {row[0]: int(row[1]) for row in rows})
    if broken := check(project, plan):
        raise SystemExit(f"{path.name} is not valid: {broken[0].message}")
    return plan


def main() -> None:
    for path in sorted(RECORDS.glob("*/*.txt")):
        files = (*public(path.parent.name), *public(path.parent.name, tuning=True))
        instance = next(each for each in files if each.path.stem == path.stem)
        print(f"{path.stem}: valid, {read(instance, path).duration} against the table's {instance.upper}")


if __name__ == "__main__":
    main()
