"""Functions of a number. Given a list, an array, a pattern or a signal, each gives one of those."""

from collections.abc import Sequence
from typing import Any

from scbridge.patterns.core.arguments import number, plain
from scbridge.patterns.core.arithmetic import NamedOperation, Operation
from scbridge.patterns.core.operands import combine
from scbridge.patterns.core.randomness import put_in_force, rng_in_force, sclang_rng
from scbridge.patterns.methods.numbers import NumberMethods
from scbridge.patterns.pattern import OperatorPattern, Pattern


def calculate(operation: Operation, *operands: object) -> Any:
    """At once, item by item, unless there is a pattern among the operands."""
    values = [*map(plain, operands)]
    if any(isinstance(value, Pattern) for value in values):
        return OperatorPattern(operation, tuple(values))
    if isinstance(operation, NamedOperation):
        operation = operation.drawing_from(rng_in_force())
    return combine(operation, *values)


class _Plain(NumberMethods[Any]):
    """Lends the methods to a value that lacks them."""

    def __init__(self, value: object) -> None:
        self._value = value

    def _operate(self, operation: Operation, *operands: object) -> Any:
        return calculate(operation, self._value, *operands[1:])


def _signal_among(items: Sequence[Any]) -> Any:
    """A graph's signal, known by a method, as this package does not import them."""
    for item in items:
        if isinstance(item, list | tuple):
            item = _signal_among(item)
        if hasattr(type(item), "asAudioRateInput"):
            return item
    return None


def _by_method(name: str, value: Any, *arguments: object) -> Any:
    if own := getattr(value, name, None):
        return own(*arguments)
    if (signal := _signal_among((value, *arguments))) is not None:
        channels = type(signal.dup())
        return getattr(channels([value])[0], name)(*arguments)
    result = getattr(_Plain(value), name)(*arguments)
    if type(result) is list and type(value).__module__ == "numpy":
        import numpy

        return numpy.array(result)
    return result


def midicps(note: Any) -> Any:
    """From a MIDI note to hertz."""
    return _by_method("midicps", note)


def cpsmidi(freq: Any) -> Any:
    """From hertz to a MIDI note."""
    return _by_method("cpsmidi", freq)


def midiratio(semitones: Any) -> Any:
    """From semitones to a ratio of frequencies."""
    return _by_method("midiratio", semitones)


def ratiomidi(ratio: Any) -> Any:
    """From a ratio of frequencies to semitones."""
    return _by_method("ratiomidi", ratio)


def dbamp(db: Any) -> Any:
    """From decibels to an amplitude."""
    return _by_method("dbamp", db)


def ampdb(amp: Any) -> Any:
    """From an amplitude to decibels."""
    return _by_method("ampdb", amp)


def linlin(x: Any, inMin: Any, inMax: Any, outMin: Any, outMax: Any, clip: Any = "minmax") -> Any:
    """From one range to another."""
    return _by_method("linlin", x, inMin, inMax, outMin, outMax, clip)


def linexp(x: Any, inMin: Any, inMax: Any, outMin: Any, outMax: Any, clip: Any = "minmax") -> Any:
    """From a range to an exponential one."""
    return _by_method("linexp", x, inMin, inMax, outMin, outMax, clip)


def rrand(lo: Any, hi: Any) -> Any:
    """At random from `lo` to `hi`; an integer, `hi` included, if both are integers."""
    return _by_method("rrand", lo, hi)


def exprand(lo: Any, hi: Any) -> Any:
    """At random from `lo` to `hi`, uniform in the logarithm."""
    return _by_method("exprand", lo, hi)


def rand(limit: Any) -> Any:
    """At random from 0 to below `limit`; an integer if that is one."""
    return _by_method("rand", limit)


def rand2(limit: Any) -> Any:
    """At random from `-limit` to `limit`; an integer if that is one."""
    return _by_method("rand2", limit)


def coin(probability: Any) -> Any:
    """True with that probability."""
    return _by_method("coin", probability)


def randSeed(seed: int) -> None:
    """From here on, `rrand` and the like draw as after sclang's `thisThread.randSeed = seed`."""
    put_in_force(sclang_rng(int(number(seed, "seed"))))
