"""Play SuperCollider from Python: numba kernels as instruments, sclang's patterns as the score."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from scbridge.audio import Audio as Audio
    from scbridge.bridge import Bridge as Bridge
    from scbridge.bridge import current as current
    from scbridge.bus import Bus as Bus
    from scbridge.devices.audio import audio_inputs as audio_inputs
    from scbridge.devices.audio import audio_outputs as audio_outputs
    from scbridge.devices.link import link as link
    from scbridge.devices.midi_in import midi_in as midi_in
    from scbridge.devices.midi_out import midi_out as midi_out
    from scbridge.devices.osc_in import osc_in as osc_in
    from scbridge.devices.osc_out import osc_out as osc_out
    from scbridge.files.midi.patterns import read_midi as read_midi
    from scbridge.files.midi.patterns import write_midi as write_midi
    from scbridge.group import Group as Group
    from scbridge.live import boot as boot
    from scbridge.live import connect as connect
    from scbridge.loading.buffers import Buffer as Buffer
    from scbridge.loading.lookup import instrument as instrument
    from scbridge.loading.sample_sources import sample as sample
    from scbridge.ndef import Ndef as Ndef
    from scbridge.offline import render as render
    from scbridge.playback.listing import effects as effects
    from scbridge.playback.listing import instruments as instruments
    from scbridge.sc.errors import BridgeError as BridgeError
    from scbridge.sounds.additive import additive as additive
    from scbridge.sounds.control import control as control
    from scbridge.sounds.graphs.decorators import effect as effect
    from scbridge.sounds.graphs.decorators import synth as synth
    from scbridge.sounds.oscillator import oscillator as oscillator
    from scbridge.sounds.processor import processor as processor
    from scbridge.sounds.wavetable import wavetable as wavetable

# Each is imported when it is first used, so that patterns alone load neither numba nor supriya.
_HOMES = {
    "Audio": "audio",
    "Bridge": "bridge",
    "BridgeError": "sc.errors",
    "Buffer": "loading.buffers",
    "Bus": "bus",
    "Group": "group",
    "Ndef": "ndef",
    "additive": "sounds.additive",
    "audio_inputs": "devices.audio",
    "audio_outputs": "devices.audio",
    "boot": "live",
    "connect": "live",
    "control": "sounds.control",
    "current": "bridge",
    "effects": "playback.listing",
    "effect": "sounds.graphs.decorators",
    "instrument": "loading.lookup",
    "instruments": "playback.listing",
    "link": "devices.link",
    "midi_in": "devices.midi_in",
    "midi_out": "devices.midi_out",
    "osc_in": "devices.osc_in",
    "osc_out": "devices.osc_out",
    "oscillator": "sounds.oscillator",
    "processor": "sounds.processor",
    "read_midi": "files.midi.patterns",
    "render": "offline",
    "sample": "loading.sample_sources",
    "synth": "sounds.graphs.decorators",
    "wavetable": "sounds.wavetable",
    "write_midi": "files.midi.patterns",
}
if not TYPE_CHECKING:  # checkers cannot follow this, and go by the imports above
    __all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in ("kernels", "patterns", "ugens"):
        return importlib.import_module(f"scbridge.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'scbridge' has no attribute {name!r}")
    value = globals()[name] = getattr(importlib.import_module(f"scbridge.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*_HOMES, "kernels", "patterns", "ugens"]
