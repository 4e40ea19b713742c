"""From a valid plan without pauses to its floats, links and causes."""

from engine.floats.causes import Causes
from engine.floats.extension import extend_floats
from engine.floats.linking import add_safe_links
from engine.floats.model import ActivityFloats, Cause, Floats, Reason, ResourceLink
from engine.floats.network import FloatNetwork
from engine.model import Plan, Project
from engine.solvers.priority.holds import Hold
from engine.solvers.priority.schemes import shifted_right
from engine.timing.scaling import to_instance


def analyse(project: Project, plan: Plan) -> Floats:
    instance = to_instance(project, {plan.start(key) for key in plan.segments})
    starts, ids, time = instance.starts(plan), instance.ids, instance.time
    # Unlike the paper's order, this one leaves every activity its old place, so the pass always fits.
    backward = shifted_right(instance, starts, instance.finish(starts))
    network = FloatNetwork(instance, starts)
    by_logic = list(network.total_float)
    waits = [
        min([start - release, *slacks.values()])
        for start, release, slacks in zip(
            network.start, instance.release.tolist(), network.slack_from, strict=True
        )
    ]

    causes = Causes(network)
    causes.link_sole_drivers()
    has_capped = add_safe_links(network, backward)
    drivers = causes.settle()
    network.drop_implied_links(
        {(hold.other, activity) for activity, hold in drivers.items() if hold.other is not None}
    )
    stopped_by = extend_floats(network) if has_capped else {}

    def start_cause(activity: int) -> Cause:
        match drivers.get(activity):
            case Hold(int(other), int(resource)):
                return Cause(Reason.RESOURCE_LINK, ids[other], instance.resources[resource])
            case Hold(int(other), None):
                return Cause(Reason.LOGIC_LINK, ids[other])
            case Hold(None, int(resource)):
                return Cause(Reason.LEVEL, resource=instance.resources[resource])
            case Hold(None, None):
                return Cause(Reason.IMPOSED_DATE if network.start[activity] else Reason.PROJECT)
        return Cause(Reason.CHOICE)

    def float_cause(activity: int) -> Cause:
        if activity in stopped_by:
            return Cause(Reason.LEVEL, resource=instance.resources[stopped_by[activity]])
        if network.total_float[activity] == network.own_float[activity]:
            return Cause(Reason.PROJECT if network.late_finish(activity) == finish else Reason.IMPOSED_DATE)
        slack_to = network.slack_to[activity]
        after = min(slack_to, key=lambda after: slack_to[after] + network.total_float[after])
        if (activity, after) in network.resource_links:
            return Cause(
                Reason.RESOURCE_LINK, ids[after], instance.resources[network.resource_links[activity, after]]
            )
        return Cause(Reason.LOGIC_LINK, ids[after])

    finish = instance.finish(starts)
    cpm_float, two_pass_float = instance.late_start - instance.early_start, backward - starts
    activities = {
        ids[activity]: ActivityFloats(
            cpm_float=time(cpm_float[activity]),
            total_float=time(total_float),
            free_float=time(min([total_float, *network.slack_to[activity].values()])),
            phantom_float=time(by_logic[activity] - total_float),
            two_pass_float=time(two_pass_float[activity]),
            wait=time(waits[activity]),
            start_cause=start_cause(activity),
            float_cause=float_cause(activity),
        )
        for activity, total_float in enumerate(network.total_float)
    }
    path = [max(range(instance.size), key=lambda activity: (network.finish[activity], activity))]
    while (driver := drivers.get(path[-1], Hold()).other) is not None:
        path.append(driver)
    return Floats(
        activities={activity.id: activities[activity.id] for activity in project.activities},
        resource_links=tuple(
            ResourceLink(ids[before], ids[after], instance.resources[resource])
            for (before, after), resource in sorted(
                network.resource_links.items(), key=lambda link: (network.start[link[0][1]], link)
            )
        ),
        critical_path=tuple(ids[activity] for activity in reversed(path)),
        backward_plan=instance.plan(backward),
    )
