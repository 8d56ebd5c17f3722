"""Which sound server a Linux desktop runs."""

from typing import NamedTuple

from scbridge.sc.audio.devices import AudioDevices
from scbridge.sc.audio.pipewire import PipeWire
from scbridge.sc.audio.pulseaudio import PulseAudio
from scbridge.sc.audio.sound_server import SoundServer


class SoundSystem(NamedTuple):
    server: SoundServer | None = None
    devices: AudioDevices = AudioDevices()

    @property
    def can_play(self) -> bool:
        """A server that cannot be asked is given the benefit of the doubt."""
        return self.server is not None and bool(self.devices.outputs or not self.server.has_tools)


def find_sound_system() -> SoundSystem:
    """Some run PipeWire for video alone, beside PulseAudio. So the one with outputs counts."""
    running = []
    for server in (PipeWire(), PulseAudio()):
        if server.is_running():
            running.append(SoundSystem(server, server.devices()))
            if running[-1].devices.outputs:
                return running[-1]
    return max(running, key=lambda system: system.can_play, default=SoundSystem())
