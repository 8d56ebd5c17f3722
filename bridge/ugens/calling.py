"""Calling a user's function as sclang would."""

import inspect
from collections.abc import Callable
from typing import Any


def call_with(function: Callable[..., Any], *args: object) -> Any:
    """With as many of `args` as it takes."""
    try:
        taken = inspect.signature(function).parameters.values()
    except ValueError:
        return function(*args[:1])
    if any(one.kind == one.VAR_POSITIONAL for one in taken):
        return function(*args)
    # One with a default is left to it, so that `SinOsc.ar` is not given an index as a frequency.
    needed = [one for one in taken if one.default is one.empty and one.kind < one.KEYWORD_ONLY]
    return function(*args[: len(needed)])
