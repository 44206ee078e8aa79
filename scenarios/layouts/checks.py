"""What a draft must satisfy before it is worth repairing."""

import math
from collections import Counter
from dataclasses import replace

from scenarios.errors import InputError
from scenarios.layouts import limits
from scenarios.layouts.draft import Draft

SHORTEST_RUNWAY_M = 150.0
ELSEWHERE = "or take the airport from another source, such as X-Plane or OpenStreetMap"


def check(draft: Draft) -> None:
    """Drop what is absurd, give every stand and runway its own name, and enforce the limits."""
    limits.at_most(len(draft.links), limits.LINKS, "links")
    limits.at_most(sum(len(k.shape) + 1 for k in draft.links.values()), limits.POINTS, "points")
    limits.at_most(len(draft.parkings), limits.STANDS, "stands")
    limits.at_most(len(draft.strips), limits.RUNWAYS, "runways")
    _name_stands(draft)
    _drop_strays(draft)
    _check_strips(draft)
    for part, what in ((draft.strips, "runways"), (draft.parkings, "stands")):
        if not part:
            raise InputError(f"{draft.name} has no {what}. Add them to the file, {ELSEWHERE}.")
    if not draft.links:
        raise InputError(f"{draft.name} has no taxiways. Add them to the file, {ELSEWHERE}.")
    total_m = sum(link.length_m or draft.span_m(link) for link in draft.links.values())
    limits.at_most(total_m / 1000, limits.TOTAL_LENGTH_M / 1000, "km of links")
    limits.at_most(draft.most_in_a_cell(), limits.LINKS_A_CELL, "links in a square of 200 m")


def _name_stands(draft: Draft) -> None:
    given = {" ".join(parking.name.split()) for parking in draft.parkings}
    seen: Counter[str] = Counter()
    for parking in draft.parkings:
        parking.name = name = " ".join(parking.name.split())
        seen[name] += 1
        if name and seen[name] == 1:
            continue
        while (new := f"{name or 'unnamed'} ({seen[name]})") in given:
            seen[name] += 1
        given.add(new)
        parking.name = new
        cause = f'A second stand named "{name}"' if name else "A stand with no name"
        draft.note("stands named", f'{cause} is called "{new}".', parking.xy)


def _drop_strays(draft: Draft) -> None:
    def is_far(*points: tuple[float, float]) -> bool:
        return not all(math.hypot(*xy) <= limits.RADIUS_M for xy in points)

    far = f"more than {limits.RADIUS_M / 1000:.0f} km from the airport"
    for parking in draft.parkings:
        if is_far(parking.xy, *parking.drawn):
            draft.drop_stand(parking, f"it is {far}")
            draft.notes[-1] = replace(draft.notes[-1], at=None)
    for link in list(draft.links.values()):
        if is_far(*draft.line(link)):
            draft.remove_link(link)
            draft.note("links dropped", f"Link {link.name or link.id} is left out: it goes {far}.")
        elif (span_m := draft.span_m(link)) > limits.LINK_M:
            draft.remove_link(link)
            text = f"A link of {span_m / 1000:.0f} km is left out: a point of it must be misplaced."
            draft.note("links dropped", text, draft.nodes[link.start])
        elif link.start == link.end:
            draft.remove_link(link)
            text = "A link from a node to itself is left out."
            draft.note("links dropped", text, draft.nodes[link.start])
    draft.pinned = {node for node in draft.pinned if draft.degree(node)}
    draft.hold_marks = [xy for xy in draft.hold_marks if not is_far(xy)]
    for strip in [strip for strip in draft.strips if is_far(strip.start, strip.end)]:
        draft.strips.remove(strip)
        draft.note("runways dropped", f"Runway {strip.name} is left out: it goes {far}.")
    draft.drop_bare_nodes()


def _check_strips(draft: Draft) -> None:
    """Where two runways share a name, the longer keeps it."""
    taken: set[str] = set()
    for strip in sorted(draft.strips, key=lambda strip: -strip.length_m):
        if strip.length_m < SHORTEST_RUNWAY_M or strip.names[0] == strip.names[1]:
            draft.strips.remove(strip)
            text = f"Runway {strip.name}, of {strip.length_m:.0f} m, is left out as not a runway."
            draft.note("runways dropped", text, strip.start)
            continue
        strip.width_m = min(max(strip.width_m, 15.0), 80.0)
        first_m, second_m = (min(max(m, 0.0), strip.length_m / 2) for m in strip.displaced_m)
        strip.displaced_m = first_m, second_m
        old, (first, second), count = strip.name, strip.names, 1
        while taken & {*strip.names}:
            count += 1
            strip.names = f"{first}-{count}", f"{second}-{count}"
        if count > 1:
            draft.note("runways", f"A second runway {old} is called {strip.name}.", strip.start)
        taken |= {*strip.names}
