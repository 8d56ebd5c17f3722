"""The built-in effects work in place on a stereo pair, and ring on when they are removed."""

import math
from collections.abc import Callable, Mapping

from scbridge.sc.server import Samples
from scbridge.sounds.base import HELD, Patch, Sound, Values
from scbridge.sounds.voicing import GLIDE, elapsed
from scbridge.synthdefs.definition import SynthDef
from scbridge.synthdefs.graph import Controls, Signal, u

LONGEST_TAIL = 60.0
_LOUDEST_INPUT = 100.0
SWITCH_SECONDS = 0.05


def ring_seconds(period: float, feedback: float) -> float:
    """How long an echo every `period` takes to fall by 80 dB."""
    repeats = math.log(1e-4) / math.log(feedback) if feedback > 0 else 0
    return min(period * (repeats + 1), LONGEST_TAIL)


def effect_input(bus: Signal) -> Signal:
    # One NaN would stay in a feedback loop for good.
    return u.Sanitize.ar(source=u.In.ar(bus=bus, channel_count=2)).clip2(_LOUDEST_INPUT)


def switch(c: Controls) -> Signal:
    """1 while the effect is in its chain. It scales the input, so that the tail rings on."""
    # Not Line, which starts one block up its slope: that is a click in a sound under way.
    opened = (elapsed() * (1 / SWITCH_SECONDS) + (1 - c.opening)).min(1)
    return opened * u.Lag.kr(source=c.gate, lag_time=SWITCH_SECONDS)


def mix_into(bus: Signal, dry: Signal, wet: Signal, mix: Signal | float, active: Signal) -> None:
    u.ReplaceOut.ar(bus=bus, source=dry * (1 - mix * active) + wet * mix)


class Effect(Sound):
    """`process(c, dry)` gives the wet pair, and `tail(values)` how long it rings.

    If there is a `table`, `c.table` is the buffer that holds it.
    """

    is_effect = True

    def __init__(
        self,
        name: str,
        controls: Mapping[str, float],
        process: Callable[[Controls, Signal], Signal],
        tail: Callable[[Values], float] = lambda values: 0.0,
        table: Callable[[], Samples] | None = None,
        ranges: Mapping[str, tuple[float, float]] | None = None,
    ) -> None:
        super().__init__(name, {"mix": 1.0, **controls, "out": 0.0})
        self.fixed, self.ranges = ("out",), {"mix": (0, 1), **(ranges or {})}
        self._process, self._ring, self._table = process, tail, table
        self._smooth = ("mix", *(name for name in controls if name != "mix"))
        self._definition = SynthDef(
            name, self._graph, fixed=("out", "opening", "table"), live=(*self._smooth, "gate")
        )

    def _graph(self, c: Controls) -> None:
        smooth = {name: u.Lag.kr(source=getattr(c, name), lag_time=GLIDE) for name in self._smooth}
        settings = Controls(**{**vars(c), **smooth})
        dry, active = effect_input(c.out), switch(c)
        mix = settings.mix.clip(0, 1)
        mix_into(c.out, dry, self._process(settings, dry * active), mix, active)

    def play(self, values: Values, patch: Patch) -> float:
        values["table"] = patch.table(self.name, (), self._table) if self._table else 0
        values["gate"] = 1.0
        values["opening"] = patch.note.elapsed > 0  # it joins a sound that is under way
        patch.synth(self._definition, values)
        return HELD

    def tail(self, values: Values) -> float:
        return self._ring(values) + 2 * SWITCH_SECONDS
