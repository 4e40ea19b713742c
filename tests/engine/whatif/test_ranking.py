import pytest

from engine import Activity, InputError, Options, Project, Resource, Status
from engine.whatif import bottlenecks
from tests.support.levels import crowded_project, tiny_project, two_buildings
from tests.support.projects import brute_force


def test_the_scarce_resource_comes_first():
    jobs = [Activity(key, 2, {"Vans": 1, "Cranes": 1}) for key in "ABCD"]
    answer = bottlenecks(Project(jobs, resources=[Resource("Vans", 4), Resource("Cranes", 1)]))
    cranes, vans = answer.ranking
    # One crane takes the jobs in turn, 8 days; two halve that, and none is no plan.
    assert (cranes.resource, cranes.gain.found, cranes.utilisation) == ("Cranes", 4, 1)
    assert cranes.loss.lower_status is Status.INFEASIBLE
    assert (vans.gain.found, vans.loss.found, vans.utilisation) == (0, 0, 0.25)
    assert not vans.gain.is_within_uncertainty


def test_one_more_may_be_what_makes_a_plan_possible():
    (workers,) = bottlenecks(two_buildings("Workers=3")).ranking
    assert (workers.gain.lower_status, workers.gain.higher_status) == (Status.INFEASIBLE, Status.OPTIMAL)


@pytest.mark.parametrize("seed", range(10))
def test_differences_agree_with_brute_force(seed):
    project = tiny_project(seed)

    def shortest(name, by):
        steps = [(time, max(level + by, 0)) for time, level in project.resource(name).steps]
        return brute_force(project.with_levels({name: steps}))

    for row in bottlenecks(project).ranking:
        fewer, now, more = (shortest(row.resource, by) for by in (-1, 0, 1))
        assert row.gain.found == (None if now is None else now - more)
        assert row.loss.found == (None if fewer is None else fewer - now)


def test_a_difference_that_is_not_proven_is_said_to_be_uncertain():
    answer = bottlenecks(crowded_project().with_levels({"Vans": 60}), Options(time_limit=0))
    vans = next(row for row in answer.ranking if row.resource == "Vans")
    assert answer.baseline.status is Status.FEASIBLE
    assert vans.gain.is_within_uncertainty
    assert (vans.gain.least, vans.gain.found) == (0, 0)
    assert vans.gain.most == answer.baseline.duration - answer.baseline.lower_bound


def test_without_limits_there_is_nothing_to_rank():
    with pytest.raises(InputError, match="Set a level"):
        bottlenecks(two_buildings())


def test_what_one_more_gains_ranks_above_what_one_fewer_loses():
    # A third crane saves 2 days. A second van saves none, though without the one van there is no plan.
    jobs = [*(Activity(key, 2, {"Cranes": 1}) for key in "ABC"), Activity("D", 1, {"Vans": 1})]
    ranking = bottlenecks(Project(jobs, resources=[Resource("Vans", 1), Resource("Cranes", 2)])).ranking
    assert [(row.resource, row.gain.found) for row in ranking] == [("Cranes", 2), ("Vans", 0)]
