"""From units in the order written to those that the server runs, in the order it runs them.

Each step has the outcome of sclang's, as the order decides which unit draws which random number,
and a fused operator rounds and interpolates in its own way.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from scbridge.ugens.operators import BINARY, UNARY
from scbridge.ugens.signals import fits_mul_add
from scbridge.ugens.units import RATES, Rate, is_fft_chain, is_width_first

_PLUS, _MINUS, _TIMES = (("BinaryOpUGen", BINARY[name].number) for name in "+-*")
_NEGATIVE = "UnaryOpUGen", UNARY["neg"].number


@dataclass(eq=False)
class UnitStep:
    name: str
    rate: Rate
    inputs: list[UnitPort | float]
    outputs: int = 1
    special: int = 0
    pure: bool = False
    added: bool = False  # to copy a chain: only its wires say when it runs

    def sources(self) -> list[UnitStep]:
        return list(dict.fromkeys(one.step for one in self.inputs if isinstance(one, UnitPort)))


class UnitPort(NamedTuple):
    step: UnitStep
    output: int = 0


def _rate(source: UnitPort | float) -> Rate:
    return source.step.rate if isinstance(source, UnitPort) else "ir"


def _readers(steps: list[UnitStep]) -> defaultdict[UnitStep, list[UnitStep]]:
    readers = defaultdict(list)
    for step in steps:
        for source in step.sources():
            readers[source].append(step)
    return readers


def _fft_size(chain: UnitStep) -> tuple[list[UnitStep], UnitPort | float]:
    while chain.name.startswith("PV_") and isinstance(first := chain.inputs[0], UnitPort):
        chain = first.step
    if chain.name == "PackFFT":
        return [], chain.inputs[1]
    buffer = chain.inputs[0] if is_fft_chain(chain.name) else UnitPort(chain)
    frames = UnitStep("BufFrames", "ir", [buffer], added=True)
    return [frames], UnitPort(frames)


def copy_shared_chains(steps: list[UnitStep]) -> list[UnitStep]:
    """A PV unit works in place, so all but the last of those that read one chain get a copy."""
    readers, result = _readers(steps), []
    for step in steps:
        result.append(step)
        if not is_fft_chain(step.name):
            continue
        users = [one for one in readers[step] if is_width_first(one.name) and one.name != "PV_Copy"]
        for user in reversed(users[:-1]):
            for i, source in enumerate(user.inputs):
                if source == UnitPort(step):
                    measuring, size = _fft_size(step)
                    buffer = UnitStep("LocalBuf", "ir", [1.0, size], added=True)
                    copy = UnitStep("PV_Copy", "kr", [UnitPort(step), UnitPort(buffer)], added=True)
                    user.inputs[i] = UnitPort(copy)
                    result += [*measuring, buffer, copy]
    return result


def count_local_buffers(steps: list[UnitStep]) -> list[UnitStep]:
    """The server must be told how many there will be, before the first."""
    steps = [step for step in steps if step.name != "MaxLocalBufs"]
    if buffers := [step for step in steps if step.name == "LocalBuf"]:
        total = UnitStep("MaxLocalBufs", "ir", [float(len(buffers))])
        for buffer in buffers:
            buffer.inputs[2:] = [UnitPort(total)]
        steps.insert(steps.index(buffers[0]), total)
    return steps


def sum_order(rates: list[Rate]) -> list[int]:
    """The order of a Sum3's or a Sum4's inputs: the server needs the fastest first."""
    return sorted(range(len(rates)), key=lambda i: (RATES.index(rates[i]), i), reverse=True)


class _Simplifier:
    """Pure units that nothing reads go. A sum or product with one reader becomes part of it."""

    def __init__(self, steps: list[UnitStep]) -> None:
        readers = _readers(steps)
        self._readers = {step: set(readers[step]) for step in steps}
        self.gone: set[UnitStep] = set()

    def _only_read_here(self, source: UnitPort | float, kind: tuple[str, int]) -> UnitStep | None:
        if isinstance(source, UnitPort) and (source.step.name, source.step.special) == kind:
            return source.step if len(self._readers[source.step]) == 1 else None
        return None

    def _become(
        self, step: UnitStep, kind: tuple[str, int], inputs: list[UnitPort | float], inner: UnitStep
    ) -> bool:
        if kind[0].startswith("Sum"):
            inputs = [inputs[i] for i in sum_order([_rate(one) for one in inputs])]
        (step.name, step.special), step.inputs = kind, inputs
        step.pure = kind[0] == "BinaryOpUGen"
        self.gone.add(inner)
        for source in inner.sources():
            self._readers[source].discard(inner)
            self._readers[source].add(step)
        return True

    def simplify(self, first: UnitStep) -> None:
        pending: list[tuple[UnitStep, UnitStep | None]] = [
            (first, None)
        ]  # each with a reader that has gone
        while pending:
            step, reader = pending.pop()
            self._readers[step] -= {reader}
            if step in self.gone:
                continue
            if step.pure and not self._readers[step]:
                self.gone.add(step)
                pending += [(source, step) for source in reversed(step.sources())]
            else:
                while self._fuse(step):
                    pass

    def _fuse(self, step: UnitStep) -> bool:
        kind = step.name, step.special
        if kind not in (_PLUS, _MINUS):
            return False
        a, b = step.inputs
        if kind == _MINUS:
            inner = None if a == b else self._only_read_here(b, _NEGATIVE)
            return inner is not None and self._become(step, _PLUS, [a, *inner.inputs], inner)
        if a == b:
            inner = None if step.rate == "dr" else self._only_read_here(a, _PLUS)
            twice = [one for one in inner.inputs for _ in range(2)] if inner else []
            return inner is not None and self._become(step, ("Sum4", 0), twice, inner)
        sides = (a, b), (b, a)
        for smaller, larger in ((_PLUS, "Sum3"), (("Sum3", 0), "Sum4")):
            for one, other in sides:
                if step.rate != "dr" and (inner := self._only_read_here(one, smaller)):
                    return self._become(step, (larger, 0), [*inner.inputs, other], inner)
        for one, other in sides:
            if inner := self._only_read_here(one, _TIMES):
                for x, y in (inner.inputs, inner.inputs[::-1]):
                    if fits_mul_add(_rate(x), _rate(y), _rate(other)):
                        return self._become(step, ("MulAdd", 0), [x, y, other], inner)
        for one, other in sides[::-1]:
            if inner := self._only_read_here(one, _NEGATIVE):
                return self._become(step, _MINUS, [other, *inner.inputs], inner)
        return False


def simplified(steps: list[UnitStep]) -> list[UnitStep]:
    simplifier = _Simplifier(steps)
    for step in steps:
        simplifier.simplify(step)
    return [step for step in steps if step not in simplifier.gone]


def depth_first(steps: list[UnitStep]) -> list[UnitStep]:
    """Each unit as soon as it can run, which frees wire buffers early."""
    followers: defaultdict[UnitStep, list[UnitStep]] = defaultdict(list)
    waits: dict[UnitStep, int] = {}
    barrier: list[UnitStep] = []
    for step in steps:
        before = {*step.sources(), *([] if step.added else barrier)}
        waits[step] = len(before)
        for one in before:
            followers[one].append(step)
        if is_width_first(step.name) and not step.added:
            barrier = [step]
    ready = [step for step in reversed(steps) if not waits[step]]
    order = []
    while ready:
        order.append(ready.pop())
        for follower in reversed(followers[order[-1]]):
            waits[follower] -= 1
            if not waits[follower]:
                ready.append(follower)
    return order


def arranged(steps: list[UnitStep]) -> list[UnitStep]:
    return depth_first(simplified(count_local_buffers(copy_shared_chains(steps))))
