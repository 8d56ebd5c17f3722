"""What PipeWire and PulseAudio have in common. Each is asked through its own programs."""

import os
import shutil
import socket
import subprocess
import sys
from abc import ABC, abstractmethod
from pathlib import Path
from typing import NamedTuple

from scbridge.sc.audio.devices import AudioDevice, AudioDevices

_TOOL_SECONDS = 2.0
# What both servers offer when they have no real output.
DUMMY_OUTPUT = "auto_null"


class Playback(NamedTuple):
    """A program's sound, as a server sees it."""

    device: AudioDevice | None  # None while it is connected to nothing
    muted: bool = False

    @property
    def is_silenced(self) -> bool:
        return self.muted or bool(self.device and self.device.muted)


class SoundServer(ABC):
    name: str
    tool: str  # without which it cannot be asked
    monitor: tuple[str, ...]  # a command that prints changes, and ends when the server does
    alsa_plugins: tuple[str, ...]  # that reach it, best first

    @property
    def has_tools(self) -> bool:
        return shutil.which(self.tool) is not None

    @abstractmethod
    def is_running(self) -> bool: ...

    @abstractmethod
    def is_change(self, line: str) -> bool:
        """Whether this line from `monitor` may bear on where sound goes."""

    @abstractmethod
    def devices(self) -> AudioDevices: ...

    @abstractmethod
    def playback(self, pid: int) -> Playback | None:
        """None if that process has no stream here."""

    def connect(  # noqa: B027
        self, pid: int, wanted: AudioDevice | None, source: AudioDevice | None = None
    ) -> None:
        """Send its sound to `wanted`, and feed any inputs from `source`, if the server does not.

        None is the default device.
        """


def user_id() -> int:
    """The one in the names of a server's files. Windows has neither."""
    if sys.platform == "win32":
        return 0
    return os.getuid()


def runtime_folder() -> Path:
    return Path(os.environ.get("XDG_RUNTIME_DIR") or f"/run/user/{user_id()}")


def accepts_connections(path: Path | str) -> bool:
    """A server that was killed leaves its socket behind."""
    if sys.platform == "win32":
        return False
    with socket.socket(socket.AF_UNIX) as probe:
        probe.settimeout(1.0)
        try:
            probe.connect(str(path))
        except OSError:
            return False
    return True


def output_of(*command: str, english: bool = False) -> str:
    """What it prints, or nothing if it fails."""
    env = {**os.environ, "LANGUAGE": "C", "LC_ALL": "C.UTF-8"} if english else None
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=env,
            timeout=_TOOL_SECONDS,
            start_new_session=True,  # out of Ctrl-C's reach
        )
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return "" if done.returncode else done.stdout.decode(errors="replace")
