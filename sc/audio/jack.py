"""A private JACK server, and what there is to play through on Linux."""

import contextlib
import glob
import os
import shutil
import socket
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from scbridge.sc.errors import ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.processes.child import Child

# JACK's registry has eight slots, and only a server of the same name reclaims the slot of one that
# was killed. So names come from a short fixed list.
_NAMES = [f"scbridge-{index}" for index in range(8)]
_START_SECONDS = 10.0


class Jack:
    """A jackd of ours. `backend` is what follows -d on its command line."""

    def __init__(self, backend: Sequence[str]) -> None:
        if sys.platform == "win32" or not shutil.which("jackd"):
            raise ServerError(
                "This driver needs JACK's jackd, on Linux or macOS "
                "(on Debian or a Pi: sudo apt install jackd2)."
            )
        self._backend = backend
        self.name = ""
        self.start()

    @classmethod
    def dummy(cls, sample_rate: int = 48000, outputs: int = 2, period: int = 1024) -> "Jack":
        """Real time with no sound card. A shorter period drops out on a busy machine."""
        return cls(["dummy", "-r", str(sample_rate), "-p", str(period), "-P", str(outputs)])

    @property
    def env(self) -> dict[str, str]:
        """What a client needs to find this server."""
        return {"JACK_DEFAULT_SERVER": self.name, "JACK_NO_START_SERVER": "1"}

    def start(self) -> None:
        """Start, or start again after a crash, under the same name if it is free."""
        deadline = monotonic() + _START_SECONDS
        while monotonic() < deadline:
            for name in sorted(_NAMES, key=lambda name: name != self.name):
                if not self._launch(name):
                    continue
                while self.child.running and not is_listening(name) and monotonic() < deadline:
                    time.sleep(0.005)
                if self.child.running and is_listening(name):
                    self.name = name
                    return
                self.child.stop()
                said = self.child.last_lines(20)
                if "already active" not in said and "Too many servers" not in said:
                    raise ServerError(f"jackd did not start:\n{self.child.last_lines()}")
            time.sleep(0.25)
        raise ServerError("JACK allows 8 servers at a time and all are in use. Close one of them.")

    def stop(self) -> None:
        self.child.stop()

    def _launch(self, name: str) -> bool:
        with _locked(name, 0.0) as lock:
            if lock is None or is_listening(name):
                return False
            self.child = Child(
                # Synchronous, so that a slow cycle is late instead of lost.
                ["jackd", "-n", name, "-S", "-d", *self._backend],
                leftovers=[f"/dev/shm/jack_sem.{os.getuid()}_{name}_*"],
                linger=0.5,  # its clients go first
                hold=[lock],
            )
        return True


def one_client_at_a_time() -> contextlib.AbstractContextManager[object]:
    """Hold this while a JACK client starts. Each opens a socket that is named after the client
    alone, so namesakes that start together get in each other's way, even on different servers."""
    return _locked("scbridge-client", 3.0)


@contextlib.contextmanager
def _locked(name: str, seconds: float) -> Iterator[int | None]:
    """The descriptor of a lock that other processes respect, or None if it stays taken."""
    held = None
    with contextlib.ExitStack() as files:
        if sys.platform != "win32":
            import fcntl

            path = Path(tempfile.gettempdir(), f"{name}-{os.getuid()}.lock")
            deadline = monotonic() + seconds
            with contextlib.suppress(OSError):
                lock = files.enter_context(path.open("a"))
                while held is None:
                    try:
                        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        held = lock.fileno()
                    except BlockingIOError:
                        if monotonic() >= deadline:
                            raise
                        time.sleep(0.01)
        yield held


def is_listening(name: str) -> bool:
    for folder in ("/dev/shm", "/tmp"):
        with socket.socket(socket.AF_UNIX) as probe:
            probe.settimeout(1.0)
            if probe.connect_ex(f"{folder}/jack_{name}_{os.getuid()}_0") == 0:
                return True
    return False


def has_sound_card() -> bool:
    return bool(glob.glob("/dev/snd/pcmC*p"))


def has_pipewire() -> bool:
    return Path(os.environ.get("XDG_RUNTIME_DIR", "/run"), "pipewire-0").exists()


def has_sound_server() -> bool:
    """Whether PipeWire or PulseAudio runs, and so probably holds the sound card."""
    pulse = Path(os.environ.get("XDG_RUNTIME_DIR", "/run"), "pulse", "native")
    return has_pipewire() or pulse.exists() or "PULSE_SERVER" in os.environ
