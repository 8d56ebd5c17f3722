"""The error of a pattern that cannot go on, and hints at what the user meant."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

# A call of sys.exit() in a pattern must not end the scheduler's thread.
FAILURES = (Exception, SystemExit)

Class = TypeVar("Class", bound=type)


class PatternError(ValueError):
    """A pattern gave something that cannot be played, or would never give anything."""

    __module__ = "scbridge.patterns"

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about a misspelt name."""
    from difflib import get_close_matches

    close = get_close_matches(name, list(known), n=1)
    return f"; did you mean {close[0]!r}?" if close else ""


def warns_of_typos(owner: str, settings: Mapping[str, str]) -> Callable[[Class], Class]:
    """Have a class warn of a misspelt setting. `settings` maps words, in lower case, to names."""

    def __setattr__(self: object, name: str, value: object) -> None:
        if name not in settings.values() and not name.startswith("_"):
            from difflib import get_close_matches

            for word in get_close_matches(name.lower(), settings, 1, 0.8):
                text = f"Setting {name} does nothing to {owner}. Did you mean {settings[word]}?"
                warnings.warn(text, stacklevel=2)
        object.__setattr__(self, name, value)

    def decorate(cls: Class) -> Class:
        # Not in the class itself, where a type checker would then let any name pass.
        cls.__setattr__ = __setattr__  # type: ignore[method-assign,assignment]
        return cls

    return decorate
