"""A private JACK server."""

import contextlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from scbridge.sc.audio.sound_server import accepts_connections, user_id
from scbridge.sc.errors import ServerError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.packages import how_to_install
from scbridge.sc.processes.child import Child

# JACK's registry has eight slots, and only a server of the same name reclaims the slot of one that
# was killed. So names come from a short fixed list.
_NAMES = [f"scbridge-{index}" for index in range(8)]
_START_SECONDS = 10.0


def dummy_backend(sample_rate: int = 48000, outputs: int = 2, period: int = 1024) -> list[str]:
    """Real time with no sound card. A shorter period drops out on a busy machine."""
    return ["dummy", "-r", str(sample_rate), "-p", str(period), "-P", str(outputs)]


class Jack:
    """A jackd of ours. `backend` is what follows -d on its command line. It takes `name` if
    that is free, so that its clients find it again after a crash."""

    def __init__(self, backend: Sequence[str], name: str = "") -> None:
        if not shutil.which("jackd"):
            raise ServerError(f"JACK's jackd is not installed ({how_to_install('jackd')}).")
        self.backend, self.name = backend, name
        self._start()

    @property
    def env(self) -> dict[str, str]:
        """What a client needs to find this server."""
        return {"JACK_DEFAULT_SERVER": self.name, "JACK_NO_START_SERVER": "1"}

    def _start(self) -> None:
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
                ["jackd", "-n", name, "-S", "-d", *self.backend],
                leftovers=[f"/dev/shm/jack_sem.{user_id()}_{name}_*"],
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


def socket_paths(name: str) -> list[Path]:
    if sys.platform == "win32":
        return []
    return [Path(folder, f"jack_{name}_{os.getuid()}_0") for folder in ("/dev/shm", "/tmp")]


def is_listening(name: str) -> bool:
    return any(map(accepts_connections, socket_paths(name)))
