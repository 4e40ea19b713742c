"""How much float survives the promise, beside the right-justified plan and what desktop tools show.

python -m benchmarks.floats [SET ...]
"""

import sys

from benchmarks.instances import large_project, public
from engine import Project, solve
from engine.floats import floats_of


def projects_of(name: str) -> list[Project]:
    """A number stands for a generated project of that size."""
    return [large_project(int(name))] if name.isdecimal() else [each.project() for each in public(name)]


def main(sets: list[str]) -> None:
    print("| Set | Plan | Float kept, % | No float, % | No two-pass float, % | Desktop float ÷ total float |")
    print("|---|---|---|---|---|---|")
    for name in sets:
        for method in ("best", "priority"):
            results = [solve(project, method=method, effort=5000) for project in projects_of(name)]
            floats = [own for result in results for own in floats_of(result).activities.values()]
            total, two_pass, phantom = (
                [float(getattr(own, key)) for own in floats]
                for key in ("total_float", "two_pass_float", "phantom_float")
            )
            shares = sum(total) / sum(two_pass), total.count(0) / len(floats), two_pass.count(0) / len(floats)
            cells = " | ".join(f"{100 * share:.0f}" for share in shares)
            print(f"| {name} | `{method}` | {cells} | {1 + sum(phantom) / sum(total):.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or ["j30", "j120", "300", "1000"])
