"""The sound devices that an engine on this machine can use."""

import socket
import sys

from scbridge.sc.audio import coreaudio
from scbridge.sc.audio.alsa_cards import card_devices
from scbridge.sc.audio.desktop import find_sound_system
from scbridge.sc.audio.devices import AudioDevices
from scbridge.sc.engines.log import EngineLog, portaudio_devices
from scbridge.sc.engines.programs import Engine, find_engine
from scbridge.sc.processes.child import Child

LOOPBACK = "127.0.0.1"


def free_port() -> int:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


def audio_devices(engine: Engine | None = None) -> AudioDevices:
    if sys.platform == "linux":
        system = find_sound_system()
        return system.devices if system.devices.outputs else card_devices()
    elif sys.platform == "darwin":
        return coreaudio.devices()
    else:
        return devices_seen_by(engine or find_engine())


def devices_seen_by(engine: Engine) -> AudioDevices:
    """An engine on PortAudio lists them as it starts, and in no other way."""
    log = EngineLog(lambda error: None)
    flags = {"-u": free_port(), "-B": LOOPBACK, "-i": 0, "-o": 2, "-R": 0, "-D": 0}
    child = Child(engine.command_line(flags), on_line=log.read)
    try:
        log.wait_until_ready(child)
    finally:
        child.stop()
    return portaudio_devices(child.lines)
