"""Signals: one output of a unit, a constant, or channels of them."""

from __future__ import annotations

import builtins
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, reduce
from numbers import Real
from typing import TYPE_CHECKING, Any, Self, cast

from scbridge.ugens.arithmetic import Input as Input
from scbridge.ugens.calling import call_with
from scbridge.ugens.chains import ChainMethods
from scbridge.ugens.operators import BINARY, UNARY, folded
from scbridge.ugens.units import RATES, Rate, add_unit

if TYPE_CHECKING:
    from supriya.ugens import OutputProxy, UGen

_LARGEST = 3.4028234663852886e38  # of the server's 32-bit floats


class Signal(ChainMethods):
    """What a unit generator gives: one channel, or a list of them, with sclang's methods."""

    def _operate(self, name: str, *operands: Input) -> Self:
        return self._expand(lambda *values: _operated(name, *map(as_signal, values)), *operands)

    def _expand(self, function: Callable[..., Any], *values: object) -> Self:
        return cast("Self", expand(function, *values))

    def _unit(self, name: str, *inputs: Input, rate: Rate | None = None, pure: bool = True) -> Self:
        return cast("Self", unit(name, rate or self.rate, inputs, pure=pure))

    def _signal(self, value: Input) -> Self:
        return cast("Self", as_signal(value))

    def madd(self, mul: Input = 1, add: Input = 0) -> Self:
        return self._expand(lambda *values: _mul_add(*map(as_signal, values)), self, mul, add)

    def degreeToKey(self, scale: object, stepsPerOctave: Input = 12) -> Signal:
        """Semitones from degrees. `scale` is a Scale, a list of semitones or a buffer number."""
        table = as_signal(getattr(scale, "semitones", scale))
        if isinstance(table, Channels):
            steps, table = table, unit("LocalBuf", "ir", [1, len(table)])
            unit("SetBuf", "ir", [table, 0, len(steps), *steps])
        return unit("DegreeToKey", "kr", [table, self, stepsPerOctave], pure=True)

    def __eq__(self, other: Any) -> Any:
        # supriya compares an input with 0 and 1 to spare an operator, and wants a plain answer.
        if sys._getframe(1).f_globals.get("__name__", "").startswith("supriya"):
            return self._same_as(other)
        return self._operate("==", self, other) if _is_input(other) else NotImplemented

    def __ne__(self, other: Any) -> Any:
        return self._operate("!=", self, other) if _is_input(other) else NotImplemented

    __hash__ = object.__hash__

    def _same_as(self, other: object) -> bool:
        return self is other

    def __array_function__(self, function: Any, types: Any, args: Any, named: Any) -> Signal:
        methods = {"clip": "clip", "mean": "mean", "prod": "product", "sum": "sum", "where": "if_"}
        if function.__name__ not in methods or named:
            raise TypeError(f"scsynth cannot do this np.{function.__name__} on a signal.")
        return cast("Signal", getattr(as_signal(args[0]), methods[function.__name__])(*args[1:]))

    # One channel answers as a list of one would.

    def __iter__(self) -> Iterator[Signal]:
        yield self

    def __getitem__(self, index: int | slice) -> Signal:
        if index not in (0, -1) and not isinstance(index, slice):
            raise IndexError(f"This signal has one channel, so there is no channel {index}.")
        return Channels([self])[index]

    def __len__(self) -> int:
        return 1

    def __setitem__(self, index: int | slice, value: Input) -> None:
        raise TypeError("One channel is no list: make one with Channels([x]) or x.dup().")

    def __array__(self, dtype: object = None, copy: object = None) -> Any:
        """Without this, numpy would unpack one channel for ever."""
        import numpy as np

        if isinstance(self, Channels):
            return np.array(list(self), object)
        array = np.empty((), object)
        array[()] = self
        return array

    def numChannels(self) -> int:
        return len(self)

    def size(self) -> int:
        return len(self)

    def dup(self, n: int = 2) -> Signal:
        """The same signal in `n` channels."""
        return Channels([self] * n)

    def sum(self) -> Signal:
        return reduce(lambda a, b: a + b, self, as_signal(0))

    def product(self) -> Signal:
        return reduce(lambda a, b: a * b, self, as_signal(1))

    def mean(self) -> Signal:
        return self.sum() / self.size()

    def reverse(self) -> Signal:
        """A new list, as in sclang."""
        return Channels(list(self)[::-1])

    def rotate(self, n: int = 1) -> Signal:
        items = list(self)
        return Channels(items[(i - n) % len(items)] for i in builtins.range(len(items)))

    def flat(self) -> Channels:
        return Channels([self])

    def flop(self) -> Signal:
        """Rows become columns."""
        rows = [list(row) for row in self]
        width = max(map(len, rows))
        return Channels([row[i % len(row)] for row in rows] for i in builtins.range(width))

    def clump(self, groupSize: int) -> Signal:
        items = list(self)
        return Channels(items[i : i + groupSize] for i in builtins.range(0, len(items), groupSize))

    def collect(self, function: Callable[..., Input]) -> Signal:
        """`function(channel)` or `function(channel, index)` for each channel."""
        return Channels(call_with(function, one, i) for i, one in enumerate(self))


class Constant(Signal):
    """A number that has a signal's methods, as `x * 0` must."""

    def __init__(self, value: float) -> None:
        self.value = value

    @property
    def rate(self) -> Rate:
        return "ir"

    def _number(self) -> float:
        return self.value

    def __float__(self) -> float:
        return self.value

    def __int__(self) -> int:
        return int(self.value)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __repr__(self) -> str:
        return repr(self.value)


class UnitOutput(Signal):
    """Each is also a supriya OutputProxy: see `_wire_class`."""

    def __init__(self, ugen: UGen, index: int) -> None:
        self.ugen, self.index = ugen, index

    @property
    def rate(self) -> Rate:
        return RATES[self.ugen.calculation_rate]

    def _lowest(self) -> Input:
        if type(self.ugen).__name__ == "LFGauss":
            return (1 / (-2 * as_signal(self.ugen.inputs[1]).squared())).exp()
        return 0 if self.ugen.signal_range.name == "UNIPOLAR" else -1

    def _same_as(self, other: object) -> bool:
        return (
            getattr(other, "ugen", None) is self.ugen
            and cast("UnitOutput", other).index == self.index
        )

    def __hash__(self) -> int:
        return hash(self.ugen[self.index])

    def __repr__(self) -> str:
        channel = f"[{self.index}]" if len(self.ugen) > 1 else ""
        return f"<{type(self.ugen).__name__}.{self.rate}{channel}>"

    __str__ = __repr__


class Remade(Signal):
    """A demand-rate signal of which each reader gets one of its own."""

    def __init__(self, again: Callable[[], Signal]) -> None:
        self.again = again

    @property
    def rate(self) -> Rate:
        return "dr"


class Channels(Signal):
    """A list of signals or numbers whose arithmetic and methods work item by item."""

    def __init__(self, items: Iterable[Input] = ()) -> None:
        self._items = [as_signal(one) for one in items]

    @property
    def rate(self) -> Rate:
        return highest_rate(self._items)

    def __iter__(self) -> Iterator[Signal]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: int | slice) -> Signal:
        return Channels(self._items[index]) if isinstance(index, slice) else self._items[index]

    def __setitem__(self, index: int | slice, value: Input) -> None:
        if isinstance(index, slice):
            self._items[index] = list(as_signal(value))
        else:
            self._items[index] = as_signal(value)

    def append(self, item: Input) -> None:
        self._items.append(as_signal(item))

    def flat(self) -> Channels:
        return Channels(leaf for one in self._items for leaf in one.flat())

    def __repr__(self) -> str:
        return f"Channels({self._items})"


Sequence.register(Channels)


@cache
def _wire_class(kind: Any) -> type[UnitOutput]:
    from supriya.ugens import OutputProxy

    return type(kind.__name__, (kind, OutputProxy), {"__module__": kind.__module__})


def wire(ugen: UGen, index: int = 0, kind: type[UnitOutput] = UnitOutput) -> UnitOutput:
    return _wire_class(cast("Any", kind))(ugen, index)


def items_of(value: object) -> Sequence[Any] | None:
    """None unless it expands to channels."""
    if isinstance(value, Channels):
        return list(value)
    if value is None or isinstance(value, Signal | float | int | str | bytes):
        return None
    if hasattr(value, "tolist"):
        return value.tolist() if getattr(value, "ndim", 1) else None
    return list(value) if isinstance(value, Sequence | Iterator) else None


def one_channel(value: object) -> Signal | None:
    """None if it is neither a number nor one output."""
    if isinstance(value, Signal):
        return value
    if isinstance(value, float | int | Real):
        return Constant(float(value))
    if hasattr(value, "ugen") and hasattr(value, "index"):
        return wire(value.ugen, value.index)
    if hasattr(value, "__float__") and not getattr(value, "ndim", 0):
        return Constant(float(cast("float", value)))
    return None


def _is_input(value: object) -> bool:
    return one_channel(value) is not None or items_of(value) is not None


def as_signal(value: object) -> Signal:
    if isinstance(value, Signal):
        return value
    if (items := items_of(value)) is not None:
        return Channels(items)
    if (signal := one_channel(value)) is None:
        raise TypeError(f"Expected a number, a signal or a list of them, not {describe(value)}.")
    return signal


def as_channels(value: object) -> Channels:
    return Channels(as_signal(value))


def describe(value: object) -> str:
    """For an error about a value that is no signal, with the likely fix."""
    if isinstance(value, type):
        return f"the class {value.__name__} (call its .ar() or .kr())"
    if hasattr(value, "kr") or hasattr(value, "ar"):
        return (
            f"{type(value).__name__} itself (call its .{'kr' if hasattr(value, 'kr') else 'ar'}())"
        )
    if callable(value):
        name = getattr(value, "__name__", "")
        return f"the function {name} (call it, as in .midicps() and WhiteNoise.ar())"
    return repr(value)


def plain(value: object) -> Any:
    """Lists for Channels and floats for Constants."""
    if (items := items_of(value)) is not None:
        return [plain(one) for one in items]
    return value.value if isinstance(value, Constant) else value


def highest_rate(signals: Iterable[Signal]) -> Rate:
    return max((one.rate for one in signals), key=RATES.index, default="ir")


def expand(function: Callable[..., Any], *values: object) -> Signal:
    """Multichannel expansion: a call for each item of the longest list, as shorter ones repeat.

    Numbers reach `function` as signals, and what is no signal, such as a string, as it is.
    """
    lists = [items_of(value) for value in values]
    sizes = [len(items) for items in lists if items is not None]
    if not sizes:
        signals = map(one_channel, values)
        given = (old if new is None else new for old, new in zip(values, signals, strict=True))
        return as_signal(function(*given))
    if 0 in sizes:
        raise ValueError("An empty list has no channels to expand to.")
    pairs = list(zip(values, lists, strict=True))
    return Channels(
        expand(function, *(items[i % len(items)] if items else one for one, items in pairs))
        for i in range(max(sizes))
    )


def raw(signal: Signal) -> OutputProxy | float:
    """One channel, as supriya holds a unit's input."""
    if isinstance(signal, Remade):
        return raw(signal.again())
    if isinstance(signal, UnitOutput):
        return signal.ugen[signal.index]
    number = float(cast("Constant", signal))
    if math.isnan(number):
        raise ValueError("A unit generator was given NaN, which would silence the output.")
    return math.copysign(math.inf, number) if abs(number) > _LARGEST else number


def outputs_of(ugen: UGen) -> Signal:
    if len(ugen) == 0:
        return Constant(0.0)
    return wire(ugen) if len(ugen) == 1 else Channels(wire(ugen, i) for i in range(len(ugen)))


def unit(
    name: str,
    rate: Rate,
    inputs: Iterable[Input],
    *,
    outputs: int = 1,
    special: int = 0,
    pure: bool = False,
) -> Signal:
    """Any unit generator, by the name that the server knows it by. Lists expand."""

    def make(*values: object) -> Signal:
        given = [raw(as_signal(one)) for one in values]
        return outputs_of(add_unit(name, rate, given, outputs=outputs, special=special, pure=pure))

    return expand(make, *inputs)


def _is(signal: Signal, number: float) -> bool:
    return isinstance(signal, Constant) and signal.value == number


def _without_unit(name: str, a: Signal, b: Signal) -> Signal | None:
    if name == "*":
        for x, factor in ((b, a), (a, b)):
            if isinstance(factor, Constant) and factor.value in (0, 1, -1):
                return factor if factor.value == 0 else x if factor.value == 1 else -x
    if name in ("+", "-"):
        if _is(b, 0):
            return a
        if _is(a, 0):
            return b if name == "+" else -b
    if name == "/" and (_is(b, 1) or _is(b, -1)):
        return a * b
    return None


def _operated(name: str, *operands: Signal) -> Signal:
    chosen = (UNARY if len(operands) == 1 else BINARY)[name]
    numbers = [one.value for one in operands if isinstance(one, Constant)]
    if len(numbers) == len(operands) and (number := folded(chosen, *numbers)) is not None:
        return Constant(number)
    if len(operands) == 2 and (simple := _without_unit(name, *operands)) is not None:
        return simple
    kind = "UnaryOpUGen" if len(operands) == 1 else "BinaryOpUGen"
    inputs = [raw(one) for one in operands]
    return wire(add_unit(kind, highest_rate(operands), inputs, special=chosen.number, pure=True))


def fits_mul_add(source: Rate, mul: Rate, add: Rate) -> bool:
    """Whether the server has a MulAdd for these rates."""
    return "dr" not in (mul, add) and (
        source == "ar" or (source == "kr" and "ar" not in (mul, add))
    )


def _mul_add(source: Signal, mul: Signal, add: Signal) -> Signal:
    if _is(mul, -1) and not _is(add, 0):
        return add - source
    if not (_is(mul, 0) or _is(mul, 1) or _is(add, 0)):
        for a, b in ((source, mul), (mul, source)):
            if fits_mul_add(a.rate, b.rate, add.rate):
                return unit("MulAdd", a.rate, [a, b, add])
    return source * mul + add
