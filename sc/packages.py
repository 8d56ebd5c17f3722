"""Where this system keeps its libraries, and how to install what is missing."""

import platform
import sys
from contextlib import suppress

# Debian and Ubuntu; Fedora, whose lib is for 32 bits; Arch.
LIBRARY_FOLDERS = (f"usr/lib/{platform.machine()}-linux-gnu", "usr/lib64", "usr/lib")
_INSTALLERS = {"debian": "sudo apt install", "fedora": "sudo dnf install", "arch": "sudo pacman -S"}
# In the order of the installers.
_PACKAGES = {
    "scsynth": ("supercollider-server", "supercollider", "supercollider"),
    "sclang": ("supercollider-language", "supercollider", "supercollider"),
    "supernova": ("supercollider-supernova", "supercollider", "supercollider"),
    "sc3-plugins": ("sc3-plugins-server", "supercollider-sc3-plugins", "sc3-plugins"),
    "jackd": ("jackd2", "jack-audio-connection-kit", "jack2"),
    "pipewire-jack": ("pipewire-jack", "pipewire-jack-audio-connection-kit", "pipewire-jack"),
    "pipewire": ("pipewire-alsa", "pipewire-alsa", "pipewire-alsa"),
    "pulse": ("libasound2-plugins", "alsa-plugins-pulseaudio", "pulseaudio-alsa"),
    "pw-dump": ("pipewire-bin", "pipewire-utils", "pipewire"),
    "pactl": ("pulseaudio-utils", "pulseaudio-utils", "libpulse"),
}


def how_to_install(*needs: str) -> str:
    """A command, or what to do where there is none."""
    if sys.platform != "linux":
        return "its installer is at supercollider.github.io/downloads"
    family: list[str] = []
    with suppress(OSError):
        release = platform.freedesktop_os_release()
        family = f"{release['ID']} {release.get('ID_LIKE', '')}".split()
    for index, (name, installer) in enumerate(_INSTALLERS.items()):
        if name in family:
            return " ".join([installer, *(_PACKAGES[need][index] for need in needs)])
    return f"Debian calls it {' and '.join(_PACKAGES[need][0] for need in needs)}"
