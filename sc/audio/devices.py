"""Sound devices, and finding one by a part of its name."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class AudioDevice:
    id: str  # what its sound system calls it
    description: str = ""
    is_default: bool = False
    muted: bool = False
    latency: float = 0.0  # seconds that it adds, as Bluetooth does

    @property
    def name(self) -> str:
        """What users see. Two devices may well have one description."""
        return f"{self.description} ({self.id})" if self.description else self.id


class AudioDevices(NamedTuple):
    outputs: Sequence[AudioDevice] = ()
    inputs: Sequence[AudioDevice] = ()


def default_first(devices: Sequence[AudioDevice]) -> list[AudioDevice]:
    return sorted(devices, key=lambda device: not device.is_default)


def find_device(wanted: str, devices: Sequence[AudioDevice]) -> AudioDevice | None:
    """A whole name comes before a part of one, and the default device before the others."""
    wanted, devices = wanted.casefold(), default_first(devices)
    whole = (one for one in devices if wanted in (one.id.casefold(), one.description.casefold()))
    return next(whole, None) or next(
        (one for one in devices if wanted in one.name.casefold()), None
    )


def no_such_output(wanted: str, outputs: Sequence[AudioDevice], kind: str = "output") -> ValueError:
    names = "".join(f"\n  {device.name}" for device in default_first(outputs))
    there = f"There are:{names}" if names else "There are none."
    return ValueError(f"No sound {kind} has {wanted!r} in its name. {there}")
