"""This machine's sound devices."""

from scbridge.sc.audio.devices import default_first
from scbridge.sc.engines.listing import audio_devices


def audio_outputs() -> list[str]:
    """The names of the outputs, the default one first. `boot(device=...)` takes a part of one."""
    return [device.name for device in default_first(audio_devices().outputs)]


def audio_inputs() -> list[str]:
    """The names of the inputs, the default one first."""
    return [device.name for device in default_first(audio_devices().inputs)]
