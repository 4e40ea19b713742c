"""Carries an edit over to the original, so that an editor cannot erase a field that it does not show.

`shown` is the original as read back from the editor untouched, and `edited` as read back after the edit.
Only what differs between those two changes.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from typing import Any, Protocol, TypeVar

from engine.model import Activity, Link

Part = TypeVar("Part", Activity, Link)


class Network(Protocol):
    @property
    def activities(self) -> Sequence[Activity]: ...
    @property
    def links(self) -> Sequence[Link]: ...


def merged_network(original: Network, shown: Network, edited: Network) -> dict[str, Any]:
    """The `activities` and `links` to replace the original's with."""
    was = {activity.id: activity for activity in shown.activities}
    own = {activity.id: activity for activity in original.activities}
    old_ids = _old_ids(shown.activities, edited.activities)
    activities = [
        _merged(own[key], was[key], activity) if (key := old_ids.get(activity.id)) in own else activity
        for activity in edited.activities
    ]
    new_ids = {old: new for new, old in old_ids.items()}
    links = _merged_links(_renamed(original.links, new_ids), _renamed(shown.links, new_ids), edited.links)
    return {"activities": activities, "links": links}


def _merged(original: Part, shown: Part, edited: Part) -> Part:
    values = {field.name: getattr(edited, field.name) for field in fields(edited)}
    changes = {name: value for name, value in values.items() if value != getattr(shown, name)}
    if isinstance(original, Activity) and ("modes" in changes or "mode" in changes):
        original = original.with_modes(edited.modes, changes.get("mode", ""))
        of_a_mode = ("modes", "mode", "duration", "demands", "spending", "cost")
        changes = {name: value for name, value in changes.items() if name not in of_a_mode}
        changes |= {} if edited.modes else {name: values[name] for name in of_a_mode}
    if not changes:
        return original
    merged = replace(original, **changes)
    return (
        _with_its_crew_range(merged, original)
        if isinstance(merged, Activity) and isinstance(original, Activity)
        else merged
    )


def _with_its_crew_range(merged: Activity, original: Activity) -> Activity:
    """An edit of the one crew that a table shows holds for the whole range."""
    crew = original.crew_range
    if (
        crew is None
        or merged.crew_range
        or merged.duration % 1
        or not crew.least <= merged.demands.get(crew.resource, 0) <= crew.most
    ):
        return merged
    size = merged.demands[crew.resource]
    is_resized = (merged.duration, size) != (original.duration, original.demands[crew.resource])
    return merged.with_crew_range(crew._replace(work=merged.duration * size) if is_resized else crew)


def _old_ids(shown: Sequence[Activity], edited: Sequence[Activity]) -> dict[str, str]:
    """A new id stands for one that is gone if the name is the same, or else the row and all other cells."""
    old_ids = {key: key for key in {each.id for each in shown} & {each.id for each in edited}}
    gone = {row: activity for row, activity in enumerate(shown) if activity.id not in old_ids}
    rows_by_name = defaultdict(list)
    for row, activity in gone.items():
        rows_by_name[activity.name].append(row)
    for row, activity in enumerate(edited):
        if activity.id not in old_ids:
            rows = [at for at in rows_by_name[activity.name] if at in gone]
            if rows:
                old_ids[activity.id] = gone.pop(row if row in rows else rows[0]).id
            elif row in gone and replace(gone[row], id=activity.id, name=activity.name) == activity:
                old_ids[activity.id] = gone.pop(row).id
    return old_ids


def _renamed(links: Iterable[Link], new_ids: dict[str, str]) -> list[Link]:
    """Without the links of activities that are gone."""
    return [
        link if ends == _ends(link) else replace(link, predecessor=ends[0], successor=ends[1])
        for link in links
        if all(ends := (new_ids.get(link.predecessor, ""), new_ids.get(link.successor, "")))
    ]


def _merged_links(original: list[Link], shown: list[Link], edited: Sequence[Link]) -> list[Link]:
    """In the original's order, and new links last. A changed link is known by its two ends."""
    was = {(*_ends(link), link.type, link.lag): link for link in shown}
    untouched = set(shown) & set(edited)
    changed = defaultdict(list)
    for link in edited:
        if link not in untouched:
            changed[_ends(link)].append(link)
    links = []
    for link in original:
        as_shown = was.get((*_ends(link), link.type, link.lag))
        if as_shown is None or as_shown in untouched:
            links.append(link)
        elif changed[_ends(link)]:
            links.append(_merged(link, as_shown, changed[_ends(link)].pop(0)))
    return links + [link for added in changed.values() for link in added]


def _ends(link: Link) -> tuple[str, str]:
    return link.predecessor, link.successor
