"""An effect that is a graph: what it is sent, and how long it rings."""

from collections.abc import Callable, Mapping
from functools import partial
from inspect import signature

from scbridge.checks import did_you_mean, number
from scbridge.sounds.base import HELD, Patch, Values
from scbridge.sounds.effect import SWITCH_SECONDS
from scbridge.sounds.graphs.build import Build
from scbridge.sounds.graphs.function import GraphFunction, Rates
from scbridge.sounds.graphs.sound import Builds, GraphSound
from scbridge.sounds.graphs.tails import SAMPLE_RATE, effect_tail

_UNBOUNDED_TAIL = 30.0
_TAIL, _HIGHEST = "#tail", "#highest "  # among the values; the second is for a control that moves

Tail = float | Callable[..., float] | None


class GraphEffect(GraphSound):
    """With `controls`, the signature of `function` is not looked at."""

    is_effect = True
    rings = True  # when it is removed; else it is faded out

    def __init__(
        self,
        name: str,
        function: Callable[..., object],
        *,
        controls: Mapping[str, float] | None = None,
        rates: Rates | None = None,
        tail: Tail = None,
    ) -> None:
        from scbridge.sounds.graphs.effect_graph import build_effect

        self._tail = tail if tail is None or callable(tail) else number(tail, "tail", least=0)
        self.guesses_tail = tail is None
        self._tail_keys = [*signature(tail).parameters] if callable(tail) else []
        graph = GraphFunction(function, name, rates, takes_audio=True, controls=controls)
        super().__init__(name, partial(build_effect, graph, rings=self.rings))
        for key in self._tail_keys:
            if key not in self.controls:
                hint = did_you_mean(key, self.controls)
                raise ValueError(
                    graph.blame(f"has no control {key!r}, which its tail takes.{hint}")
                )
        self._said_tail({})

    def _internal(self, build: Build) -> set[str]:
        return super()._internal(build) | {"gate", "#opening"}

    def _adopt(self, builds: Builds) -> None:
        super()._adopt(builds)
        self.ranges = {"mix": (0, 1)} if "mix" in builds.first.applied else {}
        self.content = self.content, self._tail

    def play(self, values: Values, patch: Patch) -> float:
        values["gate"] = 1.0
        values["#opening"] = patch.note.elapsed > 0  # it joins a sound that is under way
        values[SAMPLE_RATE] = patch.sample_rate
        values.update((_HIGHEST + key, one.high) for key, one in patch.moving.items())
        self._add_synth(values, patch)
        return HELD

    def _said_tail(self, values: Values) -> float | None:
        if not callable(self._tail):
            return self._tail
        given = {key: self._value(key, values) for key in self._tail_keys}
        return number(self._tail(**given), f"The tail of {self.name}", least=0)

    def _value(self, key: str, values: Values) -> object:
        default = self.controls[key]
        if not isinstance(default, tuple):
            return values.get(key, default)
        return [values.get(f"{key}[{at}]" if at else key, one) for at, one in enumerate(default)]

    def tail(self, values: Values) -> float | None:
        """The mixer asks twice a second, so the answer is kept among the values."""
        if _TAIL not in values:
            highest = {key: values.get(_HIGHEST + key, value) for key, value in values.items()}
            seconds = self._tail_for(highest)
            values[_TAIL] = _UNBOUNDED_TAIL if seconds is None else seconds
        return values[_TAIL]

    def _tail_for(self, values: Values) -> float | None:
        try:
            seconds = self._said_tail(values)
        except Exception:  # it runs on the scheduler, for values that it may not have foreseen
            seconds = None
        if seconds is None:
            seconds = effect_tail(self._builds.first.graph, values)
        return None if seconds is None else seconds + 2 * SWITCH_SECONDS
