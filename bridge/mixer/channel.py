"""Where a note goes on its way to the output, and the chain of effects there."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from scbridge.loading.assets import Assets
from scbridge.loading.lookup import Insert
from scbridge.loading.plan import IfMissing, Plan
from scbridge.mixer.synths import Synth, Synths
from scbridge.sc import osc
from scbridge.sounds.base import Sound
from scbridge.timing.actions import ActionQueue

UNKNOWN_TAIL = 10.0  # seconds allowed for the tail of a user's own SynthDef

Planned = list[tuple[Synth, Plan]]


@dataclass(eq=False)
class Channel:
    """The effects and fades of a player, Pfx or Ndef. The mixer builds it for the first note."""

    inserts: tuple[Insert, ...] = ()
    key: Hashable = None  # channels with the same key are one; itself unless given
    opens: tuple[float, float] | None = None  # when it fades in, and for how long
    closed_by: float | None = None  # when it has faded out for good

    def __post_init__(self) -> None:
        if self.key is None:
            self.key = self

    def replace_effects(self, new: Mapping[Sound, Sound]) -> bool:
        """Whether it had any of them."""
        had = any(effect in new for effect, _ in self.inserts)
        self.inserts = tuple((new.get(one, one), controls) for one, controls in self.inserts)
        return had

    def plan(self, assets: Assets, time: float, if_missing: IfMissing, joining: bool) -> Planned:
        """`joining` effects fade in, as they meet a sound that is under way."""
        effects = [Synth(*one, time, elapsed=1e-9 if joining else 0.0) for one in self.inserts]
        return [(effect, Plan(effect, assets, if_missing)) for effect in effects]


Route = tuple[Channel, ...]  # outermost first


def _tail(effect: Synth) -> float:
    tail = effect.sound.tail(effect.plan.values) if effect.plan else 0.0
    return UNKNOWN_TAIL if tail is None else tail


def _can_become(effect: Synth, plan: Plan) -> bool:
    old = effect.plan
    return old is not None and plan.has_shape_of(old) and not plan.fixed_changes(old)


class Chain:
    """Effects stand just before the `fader` node, in order."""

    def __init__(self, synths: Synths, actions: ActionQueue, fader: int) -> None:
        self._synths, self._actions, self._fader = synths, actions, fader
        self._running: list[Synth] = []
        self.rings_until = 0.0  # when the last effect that was taken out has died away

    @property
    def tail(self) -> float:
        return sum(map(_tail, self._running))

    def change_to(self, wanted: Planned, time: float) -> list[bytes]:
        """Effects that stay keep their state; those that go lose their input and ring out."""
        spare = list(self._running)
        chain: list[tuple[Synth, Plan | None]] = []
        for effect, plan in wanted:
            same = next((old for old in spare if _can_become(old, plan)), None)
            if same:
                spare.remove(same)
                self._synths.change(same, plan, time)
            chain.append((same, None) if same else (effect, plan))
        kept = [effect for effect, plan in chain if plan is None]
        reordered = kept != [effect for effect in self._running if effect in kept]
        messages, following = [], self._fader
        for effect, new_plan in reversed(chain):
            if new_plan:
                messages += self._synths.start(effect, new_plan, osc.BEFORE, following)
            elif reordered:
                messages.append(osc.message("/n_before", effect.nodes[0], following))
            following = effect.nodes[0]
        for effect in spare:
            assert effect.plan is not None
            gated = "gate" in effect.plan.values
            end = time + (_tail(effect) if gated else 0.0)
            self.rings_until = max(self.rings_until, end)
            self._synths.close_gate(effect, time)
            self._actions.add(end, self._remove, effect)
        self._running = [effect for effect, _ in chain]
        return messages

    def _remove(self, effect: Synth, time: float) -> None:
        self._synths.free(effect.nodes, time)
        self._synths.finish(effect, time)

    def finish(self, time: float) -> None:
        for effect in self._running:
            self._synths.finish(effect, time)
        self._running = []
