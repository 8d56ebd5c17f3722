"""How loud a player, an Ndef or a bus is, and where its sound goes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, runtime_checkable
from weakref import WeakSet

from scbridge.patterns.core.environment import environment


class FeedbackError(ValueError):
    circle: Sequence[MixSource] = ()


class MixSettings(NamedTuple):
    level: object = 1.0  # a number, or whatever else a control of an effect takes
    sends: Mapping[MixSource, object] = {}
    out: MixSource | int | None = 0  # a bus, the number of an output, or nowhere


@runtime_checkable
class MixOutput(Protocol):
    """The part of a bridge that makes the settings heard."""

    def prepare_mix(self, mix: MixSource, settings: MixSettings) -> None:
        """Load what `settings` need, or raise."""

    def follow_mix(self, mix: MixSource) -> None: ...


class MixSource:
    """The settings of one source of sound. They hold on every bridge on which it plays."""

    rate, channels = "audio", 2
    default_settings = MixSettings()

    def __init__(self, label: str, title: str = "") -> None:
        self.title = title or label  # of its stem
        self.label, self.settings = label, self.default_settings
        self.side_chains: Sequence[MixSource] = ()  # those that its effects listen to
        self.outputs: WeakSet[MixOutput] = WeakSet()  # on which it has sounded

    def __repr__(self) -> str:
        return self.label

    @property
    def whole(self) -> MixSource:
        """The bus that it is a part of, or else itself."""
        return self

    def listeners(self) -> list[MixOutput]:
        return [*dict.fromkeys([*self.outputs, *environment.opened(MixOutput)])]

    def provide(self, output: object) -> str | None:
        """Something there listens to it. Start it if that is its way, or say why it is silent."""
        return None

    @environment.wrappable
    def change(self, field: str, value: object, bus: MixSource | None = None) -> None:
        """Set one field, or with `bus` one of the sends, which None removes."""
        if bus is not None:
            sends = {**self.settings.sends, bus: value}
            value = {to: amount for to, amount in sends.items() if amount is not None}
        self.require_no_circle({field: value}, None)
        settings = self.settings._replace(**{field: value})  # type: ignore[arg-type]
        for output in (listeners := self.listeners()):
            output.prepare_mix(self, settings)
        self.settings, _in_use[self] = settings, None
        for output in listeners:
            output.follow_mix(self)

    @environment.wrappable
    def require_no_circle(
        self, changes: Mapping[str, Any], side_chains: Sequence[MixSource] | None
    ) -> None:
        """With these settings changed, and these side chains if any are given."""
        listened_to = self.side_chains if side_chains is None else side_chains
        _require_no_circle(self, self.settings._replace(**changes), listened_to)

    @environment.wrappable
    def listen_to(self, side_chains: Sequence[MixSource]) -> None:
        self.side_chains, _in_use[self] = side_chains, None


class OutputMix(MixSource):
    """That of one bridge's output."""

    def listeners(self) -> list[MixOutput]:
        return list(self.outputs)


class HasMix:
    """A handle on a source of sound."""

    def _mix_(self) -> MixSource:
        raise NotImplementedError


def mix_of(handle: HasMix | MixSource) -> MixSource:
    return handle if isinstance(handle, MixSource) else handle._mix_()


_in_use = environment.in_use(MixSource)


def mixes_in_use() -> list[MixSource]:
    """Those that have been given any setting or effect."""
    return list(_in_use)


def _require_no_circle(
    changed: MixSource, settings: MixSettings, side_chains: Sequence[MixSource]
) -> None:
    mixes = [*dict.fromkeys([changed, *mixes_in_use()])]

    def fed_by(mix: MixSource) -> Iterator[MixSource]:
        own = settings if mix is changed else mix.settings
        yield from (to.whole for to in (*own.sends, own.out) if isinstance(to, MixSource))
        for other in mixes:
            if any(
                one.whole is mix for one in (side_chains if other is changed else other.side_chains)
            ):
                yield other

    paths, met = [[changed]], set()
    for path in paths:
        for following in fed_by(path[-1]):
            if following is changed:
                error = FeedbackError(
                    f"The sound would go round in a circle: {shown_circle(path)}. Take one of "
                    "these connections away. For feedback, read a bus with InFeedback in a synth."
                )
                error.circle = path
                raise error
            if following not in met:
                met.add(following)
                paths.append([*path, following])


def shown_circle(steps: Sequence[object]) -> str:
    return " -> ".join(map(str, [*steps, steps[0]]))
