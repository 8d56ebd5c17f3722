"""The order in which the parts of a strip run: whatever reads a bus, after whatever writes it."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise

from scbridge.mixer.strip import Strip
from scbridge.notices import Told
from scbridge.patterns.events.mix import MixSource, shown_circle
from scbridge.sc import osc
from scbridge.synthdefs.wiring import BusRole

# For each part, by its usual place, those that must come before it and the bus that is the reason.
_Needs = dict[int, dict[int, MixSource]]


def arrange(
    top: Strip, time: float, lead: float, told: Told
) -> Iterator[tuple[float, list[bytes]]]:
    """The bundles that put all inside `top` in order from `time` on, each with its own time."""
    for outer in top.all():
        if not outer.inner or (order := _running_order(outer, told)) == outer.order:
            continue
        outer.order = order
        nodes = (part.frame.group if part else outer.voices for part in order)
        messages = [osc.QUIET, *(osc.message("/g_tail", outer.frame.body, one) for one in nodes)]
        # Again after all that has been sent for later, which knows nothing of this order.
        times = [time, outer.ordered_at, *(one.created_at for one in outer.inner.values())]
        outer.ordered_at = max(times)
        for at in sorted({one for one in times if one >= time}):
            yield at - lead / (outer.depth + 3), messages


def _usual_order(outer: Strip) -> list[Strip | None]:
    """Strips, oldest first; then the voices; then the user's groups, each in its place."""
    strips = list(outer.inner.values())
    groups = sorted((one for one in strips if one.channel.place), key=lambda one: one.channel.place)
    return [*(one for one in strips if not one.channel.place), None, *groups]


def _running_order(outer: Strip, told: Told) -> list[Strip | None]:
    """As near to the usual order as the buses allow."""
    parts = _usual_order(outer)
    needs, ready, order = _needs(parts, fading=True), list[int](), []
    try:
        TopologicalSorter(needs).prepare()
    except CycleError:  # perhaps only with a connection that has just been taken away
        needs = _needs(parts, fading=False)
    while True:
        try:
            (sorter := TopologicalSorter(needs)).prepare()
            break
        except CycleError as error:
            _break_circle(error.args[1], needs, told)
    while sorter.is_active():
        for place in sorter.get_ready():
            heappush(ready, place)
        sorter.done(place := heappop(ready))
        order.append(parts[place])
    return order


def _needs(parts: list[Strip | None], fading: bool) -> _Needs:
    users: dict[MixSource, set[tuple[BusRole, int]]] = defaultdict(set)
    for place, part in enumerate(parts):
        for strip in part.all() if part else ():
            for bus, role in strip.bus_uses(fading):
                if role is not BusRole.FEEDS_BACK:
                    users[bus].add((role, place))
    needs: _Needs = {place: {} for place in range(len(parts))}
    for bus, uses in users.items():
        for role, place in sorted(uses):
            for other_role, other in sorted(uses):
                if other_role < role and other != place:
                    needs[place][other] = bus
    return needs


def _break_circle(circle: list[int], needs: _Needs, told: Told) -> None:
    """Give up what the newest part of `circle` hands on, or else a control, which only lags."""
    steps = list(pairwise(circle))
    buses = [needs[later][earlier] for earlier, later in steps]
    cut = max(range(len(steps)), key=lambda at: (buses[at].rate != "audio", steps[at][0]))
    if buses[cut].rate == "audio":
        told.say(
            f"The sound would go round in a circle, {shown_circle(buses[cut:] + buses[:cut])}, so "
            f"a part of what goes into {buses[cut]} is not heard. For feedback, read that bus "
            "with InFeedback.",
            topic=frozenset(map(str, buses)),
        )
    del needs[steps[cut][1]][steps[cut][0]]
