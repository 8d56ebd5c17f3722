"""`level`, `sends` and `out`, which players, Pdefs, Ndefs and buses have alike."""

from collections.abc import Iterator, Mapping, MutableMapping
from typing import Any

from scbridge.patterns.core.arguments import number, plain
from scbridge.patterns.events.buses import BusDefinition, bus_of
from scbridge.patterns.events.mix import HasMix, MixSource


def checked_gain(value: object, what: str) -> object:
    """Control streams and the like are for the output to judge."""
    value = plain(value)
    is_plain = value is None or isinstance(value, int | float | str | list | dict)
    if is_plain and (gain := number(value, what)) < 0:
        raise ValueError(
            f"{what} is a gain from 0, where 1 changes nothing, and cannot be {gain}. "
            f"For {gain} dB, give {10 ** (gain / 20):.3g}."
        )
    return value


def _audio_bus(value: object, what: str) -> BusDefinition:
    bus = bus_of(value, what)
    if bus.rate != "audio":
        raise ValueError(f"{what} needs a bus for sound, and {bus} is one for controls.")
    return bus


def _shown(bus: MixSource) -> object:
    assert isinstance(bus, BusDefinition)
    return bus.name or bus.handle


class SendAmounts(MutableMapping[Any, Any]):
    """Each bus, by its name if it has one, and how much goes to it. A change is heard."""

    def __init__(self, mix: MixSource) -> None:
        self._owner = mix

    def __getitem__(self, bus: object) -> Any:
        try:
            return self._owner.settings.sends[bus_of(bus, "sends")]
        except (KeyError, TypeError, ValueError):
            raise KeyError(bus) from None

    def __setitem__(self, bus: object, amount: object) -> None:
        to = _audio_bus(bus, "sends")
        self._owner.change("sends", checked_gain(amount, f"the send to {to}"), to)

    def __delitem__(self, bus: object) -> None:
        if bus not in self:
            raise KeyError(bus)
        self._owner.change("sends", None, bus_of(bus, "sends"))

    def __iter__(self) -> Iterator[Any]:
        return map(_shown, self._owner.settings.sends)

    def __len__(self) -> int:
        return len(self._owner.settings.sends)

    def __repr__(self) -> str:
        return repr(dict(self))


class Mixable(HasMix):
    def _mix_to_change(self, field: str) -> MixSource:
        """A subclass may object to a setting here."""
        return self._mix_()

    @property
    def level(self) -> Any:
        """The gain after its effects: 1 changes nothing, and 0.5 is 6 dB less."""
        return self._mix_().settings.level

    @level.setter
    def level(self, level: object) -> None:
        self._mix_to_change("level").change("level", checked_gain(level, "level"))

    @property
    def sends(self) -> MutableMapping[Any, Any]:
        """How much of its sound also goes to each bus, after `level`: {"verb": 0.3}."""
        return SendAmounts(self._mix_())

    @sends.setter
    def sends(self, sends: Mapping[Any, object] | None) -> None:
        if not isinstance(sends, Mapping | None):
            raise TypeError(
                f"sends gives each bus an amount, as in {{'verb': 0.3}}, not {sends!r}."
            )
        amounts = {
            (to := _audio_bus(bus, "sends")): checked_gain(amount, f"the send to {to}")
            for bus, amount in (sends or {}).items()
        }
        self._mix_to_change("sends").change("sends", amounts)

    @property
    def out(self) -> Any:
        """Where it is heard: the number of the first output, a bus or its name, or None."""
        out = self._mix_().settings.out
        return out.handle if isinstance(out, BusDefinition) else out

    @out.setter
    def out(self, out: object) -> None:
        if isinstance(out := plain(out), int | float):
            if isinstance(out, bool) or number(out, "out", 0) != int(out):
                raise ValueError(f"out must be the number of an output, from 0, not {out}.")
            out = int(out)
        elif out is not None:
            out = _audio_bus(out, "out")
        self._mix_to_change("out").change("out", out)
