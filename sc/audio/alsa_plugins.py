"""ALSA's plug-ins, through which the embedded engine reaches a sound server."""

import os
from functools import partial
from pathlib import Path

from scbridge.sc.audio.devices import AudioDevice
from scbridge.sc.packages import LIBRARY_FOLDERS

_TARGET_KEYS = {"pipewire": ("playback_node", "capture_node"), "pulse": ("device", "device")}


def plugin_folder(plugin: str, root: Path = Path("/")) -> Path | None:
    chosen = os.environ.get("ALSA_PLUGIN_DIR")
    folders = [Path(chosen)] if chosen else []
    folders += [root / layout / "alsa-lib" for layout in LIBRARY_FOLDERS]
    return next((one for one in folders if (one / _file(plugin)).exists()), None)


def plugin_config(
    plugin: str,
    device: AudioDevice | None,
    source: AudioDevice | None = None,
    *,
    listens: bool = False,
) -> str:
    """A whole ALSA configuration, whose only device is the default one and goes through `plugin`.

    The system's own may lead elsewhere, and has PortAudio open every card to see what it can do.
    """
    playback, capture = map(partial(_pcm, plugin), _TARGET_KEYS[plugin], (device, source))
    if not listens:
        return f"pcm.default {playback}\n"
    return f"pcm.default {{ type asym playback.pcm {playback} capture.pcm {capture} }}\n"


def _pcm(plugin: str, key: str, device: AudioDevice | None) -> str:
    quoted = device.id.replace("\\", "\\\\").replace('"', '\\"') if device else ""
    target = f'{key} "{quoted}"' if device else ""
    return f"{{ type {plugin} {target} }}"


def _file(plugin: str) -> str:
    return f"libasound_module_pcm_{plugin}.so"
