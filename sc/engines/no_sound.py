"""Why nothing can be heard, and what to do about it on this system."""

import shutil
import sys
from collections.abc import Sequence

from scbridge.sc.audio.alsa_cards import card_devices
from scbridge.sc.audio.alsa_plugins import plugin_folder
from scbridge.sc.audio.desktop import find_sound_system
from scbridge.sc.audio.pipewire import PipeWire
from scbridge.sc.engines.routes import AudioSettings
from scbridge.sc.errors import NoSoundDevice
from scbridge.sc.packages import how_to_install


def no_sound_device(settings: AudioSettings, reasons: Sequence[str]) -> NoSoundDevice:
    """`reasons` are what the engines said."""
    cause = "\n".join([f"No sound device was found. {_fix(settings)}", *reasons])
    silently = ", or run silently with driver='dummy'" if sys.platform == "linux" else ""
    error = NoSoundDevice(f"{cause}\nWithout one, render to a file{silently}.")
    error.cause = cause
    return error


def _fix(settings: AudioSettings) -> str:
    if sys.platform != "linux":
        return (
            "Choose an output in the system's sound settings, and close any program that keeps it "
            "to itself."
        )
    server, name = (system := find_sound_system()).server, settings.engine.name
    if server is None or settings.driver == "alsa":
        return _fix_without_a_server(settings)
    if not system.can_play:
        return (
            f"{server.name} runs, but has no output. Connect one, or turn one on in its settings."
        )
    fixes = []
    if name != "embedded" and isinstance(server, PipeWire) and not shutil.which("pw-jack"):
        fixes.append(f"{name} needs pipewire-jack ({how_to_install('pipewire-jack')}).")
    elif name != "embedded" and not isinstance(server, PipeWire) and not settings.embedded:
        fixes.append(
            f"{name} plays through JACK, and this desktop runs PulseAudio. Start a JACK server, "
            "or use engine='embedded'."
        )
    if settings.embedded and not any(map(plugin_folder, server.alsa_plugins)):
        fixes.append(
            f"The embedded engine needs ALSA's plug-in for {server.name} "
            f"({how_to_install(server.alsa_plugins[0])})."
        )
    return " ".join(fixes) or f"{server.name} runs but did not take the sound. Try restarting it."


def _fix_without_a_server(settings: AudioSettings) -> str:
    if settings.driver == "jack":
        return "Start a JACK server, or leave driver out."
    if not card_devices().outputs:
        return (
            "There is no sound card, and no PipeWire, PulseAudio or JACK runs for this user. "
            "Connect a card; or on a desktop, run as the user who is logged in, and not with sudo."
        )
    if settings.engine.name != "embedded" and not shutil.which("jackd"):
        return f"{settings.engine.name} plays on a card through JACK ({how_to_install('jackd')})."
    return (
        "The sound card could not be opened. Close the programs that use it, and see that this "
        "user is in the group audio (sudo usermod -aG audio $USER, then log in again)."
    )
