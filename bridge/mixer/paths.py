"""The way of one note through the mixer, which its buses and its groups add to."""

from typing import NamedTuple

from scbridge.loading.assets import Assets
from scbridge.loading.plan import Plan
from scbridge.mixer.channel import Channel, Route
from scbridge.patterns.events.groups import GROUP_KEYS, note_place
from scbridge.patterns.events.mix import MixSource
from scbridge.sc import osc
from scbridge.synthdefs.wiring import BusPort, BusRole


class NotePath(NamedTuple):
    route: Route
    bus: MixSource | None = None  # that it plays into, in place of the outputs
    pairs: tuple[int, ...] = ()  # the first channel of each pair that it sounds on


def path_of(route: Route, plan: Plan, assets: Assets) -> NotePath:
    wiring, event = plan.note.sound.wiring, plan.note.event
    key = "out"
    if key not in wiring.ports and not wiring.fixed_outputs:  # it may go by another name
        key = next((name for name, port in wiring.ports.items() if _writes_sound(port)), key)
    out = next((one for one in plan.connections if one.key == key), None)
    bus = out.bus.whole if out and out.bus.rate == "audio" else None
    first = int(plan.values.get(key, 0)) - (assets.buses.number(bus) if bus else 0)
    port = wiring.ports.get(key)
    written = {*range(first, first + port.channels)} if port and _writes_sound(port) else set()
    written |= set() if bus else wiring.fixed_outputs
    channels = bus.channels if bus else assets.server.specs.outputs
    pairs = {one - one % 2 for one in written if one < channels}
    if wiring.in_place:  # it would hear nothing in a strip of its own
        route = tuple(one for one in route if not one.is_bare)
    if not GROUP_KEYS.isdisjoint(event):
        route += _groups(event.get("group"), event.get("addAction", 0))
    if uses := frozenset((one.bus.whole, one.role) for one in plan.connections):
        action = route[-1].add_action if route else osc.HEAD
        route += (Channel(key=uses, isolates=False, bus_uses=uses, add_action=action),)
    return NotePath(route, bus, tuple(sorted(pairs)))


def _writes_sound(port: BusPort) -> bool:
    return port.rate == "audio" and port.role <= BusRole.CHANGES


def _groups(group: object, action: object) -> Route:
    path, position, at_tail = note_place(group, action)
    route = [Channel(key=one, isolates=False, place=one.position) for one in path]
    if position:
        add_action = osc.TAIL if at_tail else osc.HEAD
        route.append(Channel(key=position, isolates=False, place=position, add_action=add_action))
    return tuple(route)


def buses_read(plan: Plan) -> set[MixSource]:
    return {one.bus.whole for one in plan.connections if one.role is BusRole.READS}
