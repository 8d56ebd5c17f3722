"""Changing some keys of a pattern while it plays."""

from functools import partial
from typing import Any

from scbridge.patterns.core.arguments import argument
from scbridge.patterns.core.errors import Origin, calling_line, warn
from scbridge.patterns.core.operands import Event
from scbridge.patterns.core.spelling import suggestion
from scbridge.patterns.library.binding import Binder, Pbind, Pbindf
from scbridge.patterns.library.pairs import Slots, final_values, names_of, slots_of
from scbridge.patterns.proxies.equality import same
from scbridge.patterns.proxies.pdef import Pdef
from scbridge.patterns.streams.tree import walk


class Pbindef(Pdef):
    """Changes some keys of the Pdef of this name. The others keep their place; None removes one."""

    def __init__(self, name: str, /, *pairs: object, **keys: object) -> None:
        if slots := slots_of(pairs, keys, self):
            self._edit(slots)

    def _edit(self, slots: Slots) -> None:
        given = {
            key: None if value is None else argument(value, f"the key {key!r}")
            for key, value in slots.items()
        }
        current = self._definition.current
        apply = partial(_with_keys, given, calling_line())
        pattern = apply(current.pattern)
        before = current.pattern.slots if isinstance(current.pattern, Binder) else {}
        new = (slot for slot in given if pattern.slots.get(slot) is not before.get(slot))
        changed = tuple(key for slot in new for key in names_of(slot))
        self._define(pattern, partial(current.edited, keys=changed, apply=apply))
        self._point_out_slips(given, current.pattern, before)

    def _point_out_slips(self, given: Event, earlier: object, own: Event) -> None:
        if (
            earlier is None
            and self._definition.is_named
            and given.keys().isdisjoint(("instrument", "dur"))
        ):
            self._point_out_likely_name()
        absent = (slot for slot, value in given.items() if value is None and slot not in own)
        for key in (key for slot in absent for key in names_of(slot)):
            if any(isinstance(part, Binder) and part.sets(key) for part in walk(earlier)):
                warn(f"{self!r} cannot remove {key}, which a pattern inside it sets.")
            elif hint := suggestion(key, final_values(own)):
                warn(f"{self!r} has no key {key!r} to remove{hint}")


def _with_keys(keys: Slots, line: Origin, pattern: Any) -> Binder:
    if isinstance(pattern, Binder):
        base = pattern
    else:
        base = Pbind() if pattern is None else Pbindf(pattern)
    # A call that names every key also says in what order they are read.
    merged = dict.fromkeys(keys) if keys.keys() >= base.slots.keys() else dict(base.slots)
    for key, value in keys.items():
        if value is None:
            merged = {slot: one for slot, one in merged.items() if names_of(slot) != names_of(key)}
        else:
            merged[key] = base.slots[key] if same(value, base.slots.get(key)) else value
    return base.edited(merged, line, final_values(keys).keys())
