"""Why an activity starts when it does, and how far it can slip, in the planner's words."""

from engine.exact import show
from engine.floats.model import ActivityFloats, Cause, Floats, Reason
from engine.model import Plan, Project, State
from engine.model.calendar.working import ELAPSED
from engine.timing.moves import binding_link, slipped_finish

_RELATIONS = {
    "FS": "starts {} {} finishes",
    "SS": "starts {} {} starts",
    "FF": "finishes {} {} finishes",
    "SF": "finishes {} {} starts",
}


def why(project: Project, plan: Plan, floats: Floats, activity_id: str) -> str:
    """Such as "Waits 4 days for Crew, held by D until Thu 4 Mar 2027. Can slip 2 days; …"."""
    own = floats.activities[activity_id]
    if project.activity(activity_id).state is State.DONE:
        return "It is finished, and never moves."
    if own.start_cause is None or own.float_cause is None:
        return "A plan with pauses has no floats or causes."
    return " ".join(
        (
            _why_it_starts(project, plan, activity_id, own, own.start_cause),
            _how_far_it_slips(project, own),
            _what_ends_the_float(project, plan, activity_id, own, own.float_cause),
        )
    )


def _why_it_starts(project: Project, plan: Plan, key: str, own: ActivityFloats, cause: Cause) -> str:
    calendar, start = project.calendar, plan.resume(key)
    waits = f"Waits {calendar.length_text(own.wait)}" if own.wait else "Waits"
    match cause:
        case Cause(Reason.RESOURCE_LINK, str(holder), resource):
            name = project.activity(holder).name
            return (
                f"{waits} for {resource}, held by {name} until {calendar.finish_text(plan.finish(holder))}."
            )
        case Cause(Reason.LEVEL, _, str(resource)):
            since, steps = calendar.start_text(start), project.resource(resource).steps
            # With several calendars, room also comes when running work ends or other work has a day off.
            if project.is_plain or any(0 <= start - step.time < 1 and step.time for step in steps):
                level = show(project.resource(resource).level_at(start) or 0)
                return f"{waits} for {resource}, whose level rises to {level} from {since}."
            return f"{waits} for {resource} until {since}, when other work that needs it has time off."
        case Cause(Reason.LOGIC_LINK, str(before), _):
            link = binding_link(project, plan, before, key)
            gap = calendar.length_text(max(link.lag, -link.lag))
            gap = gap.replace(" ", " elapsed ") if link.calendar == ELAPSED else gap
            when = f"{gap} after" if link.lag > 0 else f"{gap} before" if link.lag else "when"
            return f"It {_RELATIONS[link.type].format(when, project.activity(before).name)}."
        case Cause(Reason.IMPOSED_DATE):
            return f"It may not start before {calendar.start_text(start)}."
        case Cause(Reason.DELAY):
            return (
                f"The file gives it a levelling delay of {calendar.length_text(project.activity(key).delay)}."
            )
        case Cause(Reason.PROJECT) if project.activity(key).state is State.RUNNING:
            return f"It is running, and carries on from {calendar.start_text(start)}."
        case Cause(Reason.PROJECT):
            return (
                "It starts with the project."
                if project.replan_from is None
                else "It starts from the replan date."
            )
    if project.activity(key).late:
        return "It is set to start as late as possible."
    return "Nothing holds it back: the plan places it later than it could be."


def _how_far_it_slips(project: Project, own: ActivityFloats) -> str:
    length, total_float = project.calendar.length_text, own.total_float or 0
    if total_float < 0:
        return f"Its float is negative: it would have to end {length(-total_float)} sooner."
    if own.shared_float:
        return (
            "It does not set the finish, but shares its slack with other work, so none can be promised. "
            f"Alone it could slip {length(own.shared_float)}, with the work around it moved to suit."
        )
    text = f"Can slip {length(total_float)}" if total_float else "It is critical and cannot slip"
    if own.phantom_float:
        text += f"; the logic alone would suggest {show(total_float + own.phantom_float)}"
    return f"{text}."


def _what_ends_the_float(project: Project, plan: Plan, key: str, own: ActivityFloats, cause: Cause) -> str:
    calendar, late_finish = project.calendar, slipped_finish(project, plan, key, own.total_float or 0)
    beyond = "Any more" if own.total_float else "As planned, a slip" if own.shared_float else "A slip"
    match cause:
        case Cause(Reason.TARGET, str(late), _):
            whose = "its own" if late == key else f"{project.activity(late).name}'s"
            return f"As it stands, {whose} target date is missed."
        case Cause(Reason.TARGET):
            return "As it stands, the project's must-finish date is missed."
        case Cause(Reason.RESOURCE_LINK, str(after), resource):
            return f"{beyond} would keep {resource} from {project.activity(after).name} for too long."
        case Cause(Reason.LOGIC_LINK, str(after), _):
            return f"{beyond} would push {project.activity(after).name} too far."
        case Cause(Reason.LEVEL, _, str(name)):
            steps = [step for step in project.resource(name).steps if step.time <= late_finish]
            level, since = show(steps[-1].level), calendar.start_text(steps[-1].time)
            if any(step.level > steps[-1].level for step in steps[-2:]):
                return f"{beyond} would run into the drop of {name} to {level} from {since}."
            return f"{beyond} could need more {name} than the level of {level}."
        case Cause(Reason.IMPOSED_DATE):
            if (latest := project.activity(key).latest_finish) is None:
                return f"{beyond} would miss its target date."
            return f"{beyond} would miss its latest finish, {calendar.finish_text(max(latest, late_finish))}."
    return f"{beyond} would delay the project's finish."
