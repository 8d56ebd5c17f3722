"""The chain of effects in one strip of the mixer."""

from collections.abc import Sequence

from scbridge.loading.plan import IfMissing, Plan
from scbridge.mixer.channel import Insert
from scbridge.mixer.synths import Synths
from scbridge.sc import osc
from scbridge.timing.actions import ActionQueue
from scbridge.voices.voice import Voice

UNKNOWN_TAIL = 10.0  # seconds allowed for the tail of a user's own SynthDef

Planned = list[tuple[Voice, Plan]]


def planned(
    synths: Synths,
    inserts: Sequence[Insert],
    time: float,
    if_missing: IfMissing,
    joining: bool = False,
) -> Planned:
    """`joining` effects fade in, as they meet a sound that is under way."""
    voices = [Voice(effect, settings, time) for effect, settings in inserts]
    for voice in voices:
        voice.elapsed = 1e-9 if joining else 0.0
    return [(voice, Plan(voice, synths.assets, if_missing)) for voice in voices]


def _tail(voice: Voice) -> float:
    tail = voice.instrument._tail(voice.plan.values) if voice.plan else 0.0
    return UNKNOWN_TAIL if tail is None else tail


class Chain:
    """Effects stand just before the `fader` node, in order."""

    def __init__(self, synths: Synths, actions: ActionQueue, fader: int) -> None:
        self._synths, self._actions, self._fader = synths, actions, fader
        self._running: list[Voice] = []
        self.rings_until = 0.0  # when the last effect that was taken out has died away

    @property
    def tail(self) -> float:
        return sum(map(_tail, self._running))

    def change_to(self, wanted: Planned, time: float) -> list[bytes]:
        """Effects that stay keep their state; those that go lose their input and ring out."""
        spare = list(self._running)
        chain: list[tuple[Voice, Plan | None]] = []
        for voice, plan in wanted:
            same = next((old for old in spare if old.plan and plan.has_shape_of(old.plan)), None)
            if same:
                spare.remove(same)
                self._synths.change(same, plan, time)
            chain.append((same, None) if same else (voice, plan))
        kept = [voice for voice, plan in chain if plan is None]
        reordered = kept != [voice for voice in self._running if voice in kept]
        messages, following = [], self._fader
        for voice, new_plan in reversed(chain):
            if new_plan:
                messages += self._synths.start(voice, new_plan, osc.BEFORE, following)
            elif reordered:
                messages.append(osc.message("/n_before", voice.nodes[0], following))
            following = voice.nodes[0]
        for voice in spare:
            assert voice.plan is not None
            gated = "gate" in voice.plan.values
            end = time + (_tail(voice) if gated else 0.0)
            self.rings_until = max(self.rings_until, end)
            self._synths.close_gate(voice, time)
            self._actions.add(end, self._remove, voice)
        self._running = [voice for voice, _ in chain]
        return messages

    def _remove(self, voice: Voice, time: float) -> None:
        self._synths.free(voice.nodes, time)
        self._synths.finish(voice, time)

    def finish(self, time: float) -> None:
        for voice in self._running:
            self._synths.finish(voice, time)
        self._running = []
