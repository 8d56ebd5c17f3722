"""Levels, sends and buses after a file has been run again: what this run says, and no more."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from scbridge.patterns.core.environment import environment
from scbridge.patterns.events.buses import BusDefinition, unnamed_bus
from scbridge.patterns.events.effects import Fx
from scbridge.patterns.events.groups import made_by_user
from scbridge.patterns.events.mix import FeedbackError, MixSource
from scbridge.scripting.script import module_being_imported
from scbridge.scripting.script_clock import ScriptClock

# A source, one of its fields, and for a send the bus.
_Setting = tuple[MixSource, str, MixSource | None]


class MixSync:
    def __init__(self, clock: ScriptClock) -> None:
        self._clock = clock
        self._said: set[_Setting] = set()  # by this run
        self._stale: set[_Setting] = set()  # by earlier runs only
        self._listening: set[MixSource] = set()  # whose side chains this run has set
        self._unnamed: dict[Hashable, Any] = {}
        self._made: Counter[Hashable] = Counter()
        self.set_on_import = False  # so the next run says the same only if it imports anew

    @contextmanager
    def wrapping(self) -> Iterator[None]:
        wrappers: list[tuple[Any, Any]] = [
            (MixSource.change, self._change),
            (MixSource.require_no_circle, self._require_no_circle),
            (MixSource.listen_to, self._listen_to),
            (BusDefinition.set_effects, self._set_effects),
            (unnamed_bus, self._as_before),
            (made_by_user, self._as_before),
        ]
        with ExitStack() as stack:
            for call, wrapper in wrappers:
                stack.enter_context(environment.wrapping(call, wrapper))
            yield

    def open(self) -> None:
        """A run is about to start."""
        self._stale, self._said = self._stale | self._said, set()
        self._made.clear()
        self._listening.clear()
        self.set_on_import = False

    def _as_before(self, make: Callable[..., Any], *arguments: Hashable) -> Any:
        """A bus or group with no name is the one that the last run made in the same turn."""
        if not self._clock.is_calling or module_being_imported():
            return make(*arguments)
        self._made[arguments] += 1
        if (key := (arguments, self._made[arguments])) not in self._unnamed:
            self._unnamed[key] = make(*arguments)
        return self._unnamed[key]

    def _note(self, settings: list[_Setting]) -> None:
        if self._clock.is_calling:
            self._said.update(settings)
            self._stale.difference_update(settings)
            self.set_on_import |= bool(module_being_imported())

    def _change(
        self,
        change: Callable[..., None],
        mix: MixSource,
        field: str,
        value: object,
        bus: MixSource | None = None,
    ) -> None:
        change(mix, field, value, bus)
        buses = mix.settings.sends if field == "sends" and bus is None else [bus]
        self._note([(mix, field, one) for one in buses])

    def _set_effects(
        self, proceed: Callable[..., None], bus: BusDefinition, effects: tuple[Fx, ...]
    ) -> None:
        proceed(bus, effects)
        self._note([(bus, "effects", None)])

    def _listen_to(self, proceed: Callable[..., None], mix: MixSource, sources: object) -> None:
        proceed(mix, sources)
        self._listening.add(mix)

    def _require_no_circle(self, check: Callable[..., None], *arguments: Any) -> None:
        """A connection that the file may no longer make must not stand in the way of a new one."""
        try:
            check(*arguments)
        except FeedbackError as error:
            if not self._clock.is_calling:
                raise
            self._undo({one for one in self._stale if one[0] in error.circle and one[1] != "level"})
            for mix in error.circle:
                if mix not in self._listening:
                    mix.listen_to(())
            check(*arguments)

    def commit(self) -> None:
        """The run begins. What its file no longer says is undone."""
        self._undo(set(self._stale))

    def _undo(self, settings: set[_Setting]) -> None:
        for mix, field, bus in settings:
            if isinstance(mix, BusDefinition) and field == "effects":
                mix.handle.effects = ()  # type: ignore[union-attr]
            else:
                mix.change(field, None if bus else getattr(mix.default_settings, field), bus)
        self._stale -= settings
        self._said -= settings
