"""Python lets any attribute be set on any object. Ours say so when that does nothing."""

import sys
from collections.abc import Callable, Collection
from typing import TypeVar

from scbridge.patterns.core.errors import is_ours, warn
from scbridge.patterns.core.spelling import closest

Class = TypeVar("Class", bound=type)


def warns_of_unused_attributes(
    owner: str, advice: str = "", settable: Collection[str] = ()
) -> Callable[[Class], Class]:
    """Have a class warn once of each attribute that a user sets on it in vain.

    Properties and the `settable` names take effect. `advice` may hold {name}.
    """

    def decorate(cls: Class) -> Class:
        inherited: Callable[[object, str, object], None] = cls.__setattr__  # type: ignore[assignment]
        store = getattr(inherited, "__wrapped__", inherited)

        def __setattr__(self: object, name: str, value: object) -> None:
            if name[:1] == "_" or is_ours(sys._getframe(1)) or _is_subclassed(self):
                store(self, name, value)
                return
            member = getattr(type(self), name, None)
            if callable(member) and not callable(value):
                if _is_command(type(self), name):
                    warn(f"Setting {name} does nothing to {owner}. Call it instead: .{name}()")
                else:
                    store(self, name, value)  # the user may mean to read it back
                    warn(f"Setting {name} does nothing to {owner}. {advice.format(name=name)}")
                return
            store(self, name, value)
            if member is None and name not in settable:
                _point_out(self, name, owner, advice, settable)

        __setattr__.__wrapped__ = store  # type: ignore[attr-defined]
        # Not in the class itself, where a type checker would then let any name pass.
        cls.__setattr__ = __setattr__  # type: ignore[method-assign,assignment]
        return cls

    return decorate


def _is_command(kind: type, name: str) -> bool:
    """Not a method such as `legato` or `ampdb`, which only makes another pattern."""
    home = next((one for one in kind.__mro__ if name in vars(one)), kind)
    return callable(getattr(kind, name, None)) and ".methods." not in home.__module__


def _is_subclassed(self: object) -> bool:
    """By a user, whose class may read any attribute."""
    return type(self).__module__.partition(".")[0] != "scbridge"


def _point_out(self: object, name: str, owner: str, advice: str, settable: Collection[str]) -> None:
    told: set[str] = vars(self).setdefault("_unused", set())
    if name in told:
        return
    told.add(name)
    members = {one: getattr(type(self), one, None) for one in dir(type(self)) if one[0] != "_"}
    settings = [one for one, member in members.items() if getattr(member, "fset", None)]
    commands = [one for one in members if _is_command(type(self), one)]
    if meant := closest(name, [*settings, *settable]):
        hint = f"Did you mean {meant}?"
    elif meant := closest(name, commands):
        hint = f"Did you mean .{meant}()?"
    else:
        hint = f"{advice.format(name=name)} An attribute of your own is quiet as _{name}."
    warn(f"Setting {name} does nothing to {owner}. {hint.lstrip()}")
