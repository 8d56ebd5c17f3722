"""Groups, as patterns see them: a place in the order in which notes are computed."""

from __future__ import annotations

import itertools
from math import inf

from scbridge.patterns.core.environment import environment
from scbridge.patterns.core.errors import PatternError
from scbridge.patterns.core.handles import Handle, unwrap
from scbridge.patterns.core.spelling import suggestion

GROUP_KEYS = frozenset({"group", "addAction"})
HEAD, TAIL, BEFORE, AFTER, REPLACE = range(5)
_ACTIONS = {
    **dict.fromkeys(("addToHead", "h"), HEAD),
    **dict.fromkeys(("addToTail", "t"), TAIL),
    **dict.fromkeys(("addBefore", "b"), BEFORE),
    **dict.fromkeys(("addAfter", "a"), AFTER),
    **dict.fromkeys(("addReplace", "r"), REPLACE),
}
_DEFAULT_GROUPS = (0, 1)  # the root, and sclang's default group
_serials = itertools.count(1)


class GroupPlace:
    """Groups with one `parent` run in the order of their `position`, after its own notes."""

    def __init__(self, parent: GroupPlace | None, steps: tuple[float, ...]) -> None:
        self.parent, self.steps = parent, steps
        self.position = (*steps, 0)  # so that it sorts between those before it and those after it

    def path(self) -> list[GroupPlace]:
        return [*(self.parent.path() if self.parent else ()), self]


def add_action(value: object) -> int:
    action = _ACTIONS.get(value) if isinstance(value, str) else value
    if isinstance(value, str) and action is None:
        hint = suggestion(value, _ACTIONS) or "."
        raise PatternError(f"there is no addAction {value!r}{hint}", "addAction")
    if action not in (HEAD, TAIL, BEFORE, AFTER):
        raise PatternError(
            "addAction must be 'addToHead', 'addToTail', 'addBefore' or 'addAfter', or their "
            f"number from 0 to 3, not {value!r}",
            "addAction",
        )
    return int(action)


def _place_of(value: object) -> GroupPlace | None:
    place = unwrap(value) if isinstance(value, Handle) else value
    return place if isinstance(place, GroupPlace) else None


def is_group(value: object) -> bool:
    """Any other value under the key `group` is the user's own, or a control of the instrument."""
    is_default = value is None or (isinstance(value, int | float) and value in _DEFAULT_GROUPS)
    return is_default or _place_of(value) is not None


def group_of(value: object) -> GroupPlace | None:
    """None is the default group."""
    if not is_group(value):
        raise PatternError(f"group must be an sb.Group(), not {value!r}", "group")
    return _place_of(value)


def new_group(target: GroupPlace | None, action: int) -> GroupPlace:
    serial = next(_serials)
    if action in (HEAD, TAIL):
        return GroupPlace(target, (serial if action == TAIL else -serial,))
    side = 1 if action == AFTER else -1
    parent, steps = (target.parent, target.steps) if target else (None, ())
    return GroupPlace(parent, (*steps, side, -side * serial) if target else (side * inf, serial))


@environment.wrappable
def made_by_user(target: GroupPlace | None, action: int) -> GroupPlace:
    return new_group(target, action)


def note_place(group: object, action: object) -> tuple[list[GroupPlace], tuple[float, ...], bool]:
    """The groups that a note is in, its position in the last, and whether it follows its like."""
    target, where = _place_of(group), add_action(action)
    path = target.path() if target else []
    if where == HEAD or (where == BEFORE and not target):
        return path, (), False
    if where == TAIL or not target:
        return path, (inf, 0), True
    side = 1 if where == AFTER else -1
    return path[:-1], (*target.steps, side, -side * inf), where == BEFORE
