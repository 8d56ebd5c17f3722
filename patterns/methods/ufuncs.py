"""numpy's functions of patterns: `np.sin(pattern)` is a pattern. numpy is never imported here."""

import operator
from collections.abc import Callable
from typing import Any

from scbridge.patterns.core.arguments import plain
from scbridge.patterns.core.arithmetic import NamedOperation, Operation, divide, modulo, power

# numpy also sends `array * pattern` here, which must mean what `list * pattern` does.
_OPERATORS: dict[str, Operation] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": divide,
    "floor_divide": operator.floordiv,
    "remainder": modulo,
    "power": power,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
}
# The functions that are no ufuncs, and how many of their first arguments may be patterns.
_OTHERS = {"clip": 3, "where": 3, "round": 1, "around": 1, "interp": 1}


def _plain_result(function: Operation, rest: tuple[Any, ...], named: Any, *values: Any) -> Any:
    return plain(function(*values, *rest, **dict(named)))


def _operation(function: Operation, rest: tuple[Any, ...], named: Any) -> Operation:
    return NamedOperation(
        f"np.{function.__name__}", _plain_result, (function, rest, (*named.items(),))
    )


def apply_ufunc(
    operate: Callable[..., Any], ufunc: Any, method: str, inputs: tuple[Any, ...], named: Any
) -> Any:
    name = ufunc.__name__
    if method != "__call__" or "out" in named or ufunc.signature:
        raise TypeError(
            f"np.{name} can only make a new pattern, value by value. "
            "For an array, take some values first: pattern.asStream().nextN(8)"
        )
    if name in ("equal", "not_equal") and hasattr(inputs[0], "dtype"):
        return name == "not_equal"  # `array == pattern`, which compares the things themselves
    if name in _OPERATORS and not named:
        return operate(_OPERATORS[name], *inputs)
    return operate(_operation(ufunc, (), named), *inputs)


def apply_function(
    operate: Callable[..., Any], function: Any, arguments: tuple[Any, ...], named: Any
) -> Any:
    if not (count := _OTHERS.get(function.__name__)):
        return function.__wrapped__(*arguments, **named)
    if function.__name__ == "clip":  # where None stands for no bound
        count = next((at for at, one in enumerate(arguments) if one is None), count)
    return operate(_operation(function, arguments[count:], named), *arguments[:count])
