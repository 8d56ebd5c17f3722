"""PulseAudio, through pactl. It moves a stream by itself when the stream's output goes away."""

import os
import re

from scbridge.sc.audio.devices import AudioDevice, AudioDevices
from scbridge.sc.audio.sound_server import (
    DUMMY_OUTPUT,
    Playback,
    SoundServer,
    accepts_connections,
    output_of,
    runtime_folder,
)

_Entry = dict[str, str]


class PulseAudio(SoundServer):
    name = "PulseAudio"
    monitor = ("env", "LANGUAGE=C", "LC_ALL=C", "pactl", "subscribe")
    tool = "pactl"
    alsa_plugins = ("pulse",)

    def is_running(self) -> bool:
        address = os.environ.get("PULSE_SERVER") or str(runtime_folder() / "pulse/native")
        path = address.removeprefix("unix:")
        return accepts_connections(path) if path.startswith("/") else True

    def is_change(self, line: str) -> bool:
        return "sink" in line or "server" in line

    def devices(self) -> AudioDevices:
        info = _fields(output_of("pactl", "info", english=True))
        sinks = [one for one in _list("sinks").values() if one["Name"] != DUMMY_OUTPUT]
        sources = [one for one in _list("sources").values() if not _is_monitor(one)]
        return AudioDevices(
            [_device(sink, info.get("Default Sink")) for sink in sinks],
            [_device(source, info.get("Default Source")) for source in sources],
        )

    def playback(self, pid: int) -> Playback | None:
        for stream in _list("sink-inputs").values():
            if stream.get("application.process.id") == f'"{pid}"':
                sink = _list("sinks").get(stream["Sink"])
                is_real = sink is not None and sink["Name"] != DUMMY_OUTPUT
                return Playback(_device(sink) if sink and is_real else None, _is_muted(stream))
        return None


def _list(kind: str) -> dict[str, _Entry]:
    """By index. Not as JSON, which pactl has only from version 16 and only for ASCII names."""
    parts = re.split(r"^\S.* #(\d+)$", output_of("pactl", "list", kind, english=True), flags=re.M)
    return {index: _fields(text) for index, text in zip(parts[1::2], parts[2::2], strict=True)}


def _fields(text: str) -> _Entry:
    return dict(reversed(re.findall(r"^\s*([\w .]+?)(?::| =) (.*)$", text, re.M)))


def _is_monitor(source: _Entry) -> bool:
    return source.get("Monitor of Sink", "n/a") != "n/a"


def _is_muted(entry: _Entry) -> bool:
    return entry.get("Mute") == "yes" or set(re.findall(r"(\d+)%", entry.get("Volume", ""))) == {
        "0"
    }


def _device(entry: _Entry, default: str | None = None) -> AudioDevice:
    name = entry["Name"]
    # Other outputs fit their buffers into the latency that a stream asks for.
    is_fixed = "bluez" in name
    waiting = re.match(r"\d+", entry.get("Latency", ""))
    latency = int(waiting[0]) / 1e6 if waiting and is_fixed else 0.0
    description = entry.get("Description", "")
    return AudioDevice(name, description, name == default, _is_muted(entry), latency)
