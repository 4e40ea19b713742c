from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest

from engine import (
    Activity,
    Calendar,
    Constraint,
    InputError,
    Link,
    Method,
    Mode,
    Project,
    Resource,
    check,
    solve,
)
from engine.solvers.features import SUPPORTED, Feature, features_of

A, B = Activity("A", 3, {"Crew": 1}), Activity("B", 2, {"Crew": 1})
PLAIN = Project([A, B], [Link("A", "B")], [Resource("Crew", 2)])

# A project with each feature alone, and its shortest duration. Without the feature it takes 3 + 2 = 5.
EXAMPLES = {
    Feature.LINK_TYPES: (replace(PLAIN, links=[Link("A", "B", "SS")]), 3),
    Feature.LAGS: (replace(PLAIN, links=[Link("A", "B", lag=2)]), 7),
    Feature.LEADS: (replace(PLAIN, links=[Link("A", "B", lag=-1)]), 4),
    Feature.IMPOSED_DATES: (PLAIN.with_activities([replace(B, earliest_start=6, latest_finish=9)]), 8),
    Feature.CHANGING_LEVELS: (PLAIN.with_levels({"Crew": [(0, 0), (4, 2)]}), 9),
    Feature.CALENDARS: (
        replace(PLAIN, calendar=Calendar(date(2027, 3, 1))).with_activities([replace(B, calendar="Mon-Tue")]),
        7,
    ),
    Feature.PROGRESS: (
        replace(PLAIN, replan_from=4).with_activities([replace(A, actual_start=0, actual_finish=3)]),
        6,
    ),
    Feature.MODES: (PLAIN.with_activities([A.with_modes([Mode("slow", 3), Mode("fast", 1)])]), 3),
    Feature.TARGETS: (PLAIN.with_activities([replace(B, constraints=[Constraint("finish_by", 9)])]), 5),
}


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("feature", [feature for feature in Feature if feature is not Feature.PAUSES])
def test_a_method_plans_what_it_declares_and_refuses_the_rest(method, feature):
    project, shortest = EXAMPLES[feature]
    assert features_of(project) == {feature}
    if feature in SUPPORTED[method]:
        result = solve(project, method=method, effort=1000)
        assert result.duration == shortest
        assert not check(project, result.plan, allow_pauses=Feature.PAUSES in SUPPORTED[method])
    else:
        with pytest.raises(InputError, match=f'"{method}" takes only {feature.value}; .*"best"'):
            solve(project, method=method)


@pytest.mark.parametrize("method", Method)
def test_only_a_method_that_declares_pauses_makes_them(method):
    # Three days of work for two people: a day and a half with a pause, and two days without.
    project = Project([Activity(key, 1, {"Crew": 1}) for key in "ABC"], resources=[Resource("Crew", 2)])
    expected = Fraction(3, 2) if Feature.PAUSES in SUPPORTED[method] else 2
    assert (features_of(project), solve(project, method=method, effort=1000).duration) == (set(), expected)


def test_a_link_that_is_refused_twice_over_is_named_once():
    with pytest.raises(InputError) as refusal:
        solve(replace(PLAIN, links=[Link("A", "B", "FF", -1)]), method="fronts")
    assert str(refusal.value) == (
        "Activity B: Its FF link from A, with a lag of -1, cannot be planned with pauses. "
        'The method "fronts" takes only finish-to-start links and lags of 0 or more; '
        '"priority", "best" and "enumeration" can plan this project.'
    )
