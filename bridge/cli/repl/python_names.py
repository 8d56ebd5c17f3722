"""Completing variables and attributes. rlcompleter would run properties to get at them."""

import builtins
import inspect
import keyword
from collections.abc import Mapping
from contextlib import suppress
from types import ModuleType


def python_names(typed: str, variables: Mapping[str, object]) -> list[str]:
    path, dot, start = typed.rpartition(".")
    known = {**vars(builtins), **variables}
    with suppress(Exception):
        if dot:
            first, *others = path.split(".")
            owner = known[first]
            for name in others:
                owner = _attribute(owner, name)
            known = {name: inspect.getattr_static(owner, name, None) for name in _names_in(owner)}
        else:
            known |= dict.fromkeys(keyword.kwlist)
        return sorted(
            f"{path}{dot}{name}{'(' * callable(value)}"
            for name, value in known.items()
            if name.startswith(start) and (start or not name.startswith("_"))
        )
    return []


def _is_library(owner: object) -> bool:
    """Ours and numpy's make some of their names only when they are asked for."""
    home = vars(owner).get("__name__") if type(owner) is ModuleType else type(owner).__module__
    return str(home).partition(".")[0] in ("scbridge", "numpy")


def _attribute(owner: object, name: str) -> object:
    if type(owner) is ModuleType and _is_library(owner):
        return getattr(owner, name)
    value = inspect.getattr_static(owner, name)
    if type(value) is property:
        raise AttributeError(name)
    return value


def _names_in(owner: object) -> list[str]:
    if _is_library(owner):
        return dir(owner)
    if issubclass(type(owner), type):
        return [*type.__dir__(owner)]
    own = inspect.getattr_static(owner, "__dict__", None)
    has_plain_dict = own is not None and type(own) is not property
    return [
        *type.__dir__(type(owner)),
        *(object.__getattribute__(owner, "__dict__") if has_plain_dict else ()),
    ]
