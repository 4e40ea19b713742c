"""No bound may pass a known plan."""

import pytest

from benchmarks.instances import FOLDER, public
from engine import Activity, Link, Project, Resource, solve
from engine.solvers.best.bounding import by_windows, can_bound
from engine.solvers.proofs.bounds import lower_bound
from engine.solvers.proofs.fronts_bound import FrontsBound
from engine.timing.cpm import with_reachable_dates
from engine.timing.scaling import to_instance
from tests.support.projects import brute_force, random_project


def bounds_of(instance, batches=50):
    known, left = lower_bound(instance), iter(range(batches))
    programme = FrontsBound(instance, known)
    by_fronts = [known, *programme.bounds(lambda work: next(left, None) is None), programme.proven()]
    return known, by_windows(instance, known, instance.horizon + 1), max(by_fronts)


def test_no_bound_passes_the_brute_force():
    raised = [0, 0]
    for seed in range(150):
        project = with_reachable_dates(random_project(seed, 5 + seed % 2))[0]
        instance, shortest = to_instance(project), brute_force(project)
        if shortest is not None and can_bound(instance):
            simple, *stronger = bounds_of(instance)
            assert instance.time(max(stronger)) <= shortest, seed
            raised = [count + (bound > simple) for count, bound in zip(raised, stronger, strict=True)]
    assert min(raised) >= 10


def test_fronts_see_what_no_single_resource_does():
    # Any two of the three share a resource, so they take 3 × 4 days, though each resource works only 8.
    pairs = {"A": "XY", "B": "YZ", "C": "XZ"}
    activities = [Activity(key, 4, dict.fromkeys(names, 1)) for key, names in pairs.items()]
    simple, _, by_fronts = bounds_of(
        instance := to_instance(Project(activities, (), [Resource(n, 1) for n in "XYZ"]))
    )
    assert (instance.time(simple), instance.time(by_fronts)) == (8, 12)


@pytest.mark.skipif(not FOLDER.exists(), reason="The public benchmark files are not here.")
def test_no_bound_passes_a_published_plan():
    for each in public("j30", tuning=True)[::3]:
        assert max(bounds_of(to_instance(each.project()), 10)) <= each.upper


def test_a_sentence_says_what_sets_the_bound():
    lifts = [Activity(key, 4, {"Crane": 1}) for key in "AB"]
    project = Project([*lifts, Activity("C", 5)], [], [Resource("Crane", 1)])
    assert solve(project, method="priority").bound_reason == "The work on Crane alone needs 8 days."
    linked = Project(project.activities, [Link("A", "C")], project.resources)
    assert solve(linked, method="priority").bound_reason == "The links and dates alone need 9 days."
