"""Where a note goes on its way to the output, and the chain of effects there."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from scbridge.loading.assets import Assets
from scbridge.loading.bus_numbers import OwnBus
from scbridge.loading.connections import BusConnection
from scbridge.loading.lookup import Insert
from scbridge.loading.plan import IfMissing, Plan
from scbridge.mixer.synths import Synth, Synths
from scbridge.notices import Told
from scbridge.patterns.events.mix import MixSource
from scbridge.sc import osc
from scbridge.sounds.base import Settings, Sound
from scbridge.synthdefs.wiring import BusRole
from scbridge.timing.actions import ActionQueue

Planned = list[tuple[Synth, Plan]]


@dataclass(eq=False)
class Channel:
    """A player, Pfx, Ndef, bus or group. The mixer builds it for the first note that it needs."""

    inserts: tuple[Insert, ...] = ()
    key: Hashable = None  # channels with the same key are one; itself unless given
    opens: tuple[float, float] | None = None  # when it fades in, and for how long
    closed_by: float | None = None  # when it has faded out for good
    mix: MixSource | None = None  # whose level and sends it has
    gains: Sequence[Settings] = ()  # of those, the ones that move
    is_player: bool = False
    owner: object = None  # of a Pfx: the track that plays it
    is_control: bool = False  # its signal is for controls to follow, and is never heard
    returns: bool = False  # it is that of a bus, and works on all that has been sent there
    isolates: bool = True  # or else it only keeps notes in order, by the three below
    place: tuple[float, ...] = ()  # among the user's groups
    add_action: int = osc.HEAD  # of its notes
    bus_uses: frozenset[tuple[MixSource, BusRole]] = frozenset()

    def __post_init__(self) -> None:
        if self.key is None:
            self.key = self

    @property
    def is_bare(self) -> bool:
        """Whether it is there only to be recorded or listened to."""
        mix = self.mix
        is_plain = mix is not None and mix.settings == mix.default_settings
        return is_plain and self.is_player and not self.inserts

    @property
    def keeps_order(self) -> bool:
        """Whether one of its notes may work on what another has written."""
        return bool(self.place) or any(role is BusRole.CHANGES for _, role in self.bus_uses)

    def replace_effects(self, new: Mapping[Sound, Sound]) -> bool:
        """Whether it had any of them."""
        had = any(effect in new for effect, _ in self.inserts)
        self.inserts = tuple((new.get(one, one), controls) for one, controls in self.inserts)
        return had

    def inserts_on(self, first: int, pairs: Iterable[int], told: Told) -> Iterator[Insert]:
        """Each pair of buses from `first` has its own effects, but for those that name an `out`."""
        for turn, pair in enumerate(pairs):
            for effect, controls in self.inserts:
                if "out" in controls or "out" not in effect.controls:
                    if not (turn or first):
                        yield effect, controls
                    elif first or "out" not in controls:
                        why = "is given an out" if "out" in controls else "has no control 'out'"
                        told.say(
                            f"{effect.name} {why}, so it cannot follow a sound to other buses."
                        )
                else:
                    yield (
                        effect,
                        {**controls, "out": OwnBus(first + pair)} if first + pair else controls,
                    )


def planned(effects: Iterable[Synth], assets: Assets, if_missing: IfMissing) -> Planned:
    return [(effect, Plan(effect, assets, if_missing)) for effect in effects]


Route = tuple[Channel, ...]  # outermost first


def _tail(effect: Synth) -> float:
    if effect.plan is None:
        return 0.0
    tail = effect.sound.tail(effect.plan.values)
    return effect.sound.longest_tail(effect.plan.values) if tail is None else tail


def _can_become(effect: Synth, plan: Plan) -> bool:
    old = effect.plan
    if old is None or old.values.get("out") != plan.values.get("out"):
        return False
    return plan.has_shape_of(old) and not plan.fixed_changes(old)


class Chain:
    """Effects stand just before the node `before`, in order."""

    def __init__(self, synths: Synths, actions: ActionQueue, before: int = 0) -> None:
        self._synths, self._actions, self.before = synths, actions, before
        self.running: list[Synth] = []
        self._ringing: list[Synth] = []
        self.rings_until = 0.0  # when the last effect that was taken out has died away

    @property
    def tail(self) -> float:
        return sum(map(_tail, self.running))

    def connections(self, fading: bool) -> Iterator[BusConnection]:
        """With `fading`, also those of the effects that have been taken out and still ring."""
        for effect in (*self.running, *(self._ringing if fading else ())):
            yield from effect.plan.connections if effect.plan else ()

    def change_to(self, wanted: Planned, time: float) -> list[bytes]:
        """Effects that stay keep their state; those that go lose their input and ring out."""
        spare = list(self.running)
        chain: list[tuple[Synth, Plan | None]] = []
        for effect, plan in wanted:
            same = next((old for old in spare if _can_become(old, plan)), None)
            if same:
                spare.remove(same)
                self._synths.change(same, plan, time)
            chain.append((same, None) if same else (effect, plan))
        kept = [effect for effect, plan in chain if plan is None]
        reordered = kept != [effect for effect in self.running if effect in kept]
        messages, following = [], self.before
        for effect, new_plan in reversed(chain):
            if new_plan:
                self._synths.guessed_a_tail |= effect.sound.guesses_tail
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
            self._ringing.append(effect)
            self._actions.add(end, self._remove, effect)
        self.running = [effect for effect, _ in chain]
        return messages

    def _remove(self, effect: Synth, time: float) -> None:
        self._ringing.remove(effect)
        self._synths.free(effect.nodes, time)
        self._synths.finish(effect, time)

    def finish(self, time: float) -> None:
        for effect in self.running:
            self._synths.finish(effect, time)
        self.running = []
