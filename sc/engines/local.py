"""A real-time engine that we started, with the JACK server that it may need."""

import os
import re
import shutil
import socket
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Sequence
from pathlib import Path

from scbridge.sc.audio import jack
from scbridge.sc.engines.programs import Engine, embedded_engine, find_engine, is_complaint
from scbridge.sc.errors import NoSoundDevice, ServerError, refusal
from scbridge.sc.monotonic import monotonic
from scbridge.sc.processes.child import Child

LOOPBACK = "127.0.0.1"
_DRIVERS = (None, "dummy", "jack", "alsa")
# Each of the logins gets an eighth of the buffers and buses.
_ROOMY = {
    **{"-l": 8, "-b": 32768, "-a": 4096, "-c": 65536, "-n": 16384, "-d": 8192, "-w": 2048},
    **{"-m": 262144, "-i": 0, "-R": 0, "-D": 0, "-B": LOOPBACK},
}
_BOOT_SECONDS = 30.0
_NO_AUDIO = re.compile(r"could not initialize audio|jack server|PortAudio|World_New", re.IGNORECASE)


def no_sound_device(detail: str = "") -> NoSoundDevice:
    return NoSoundDevice(
        "No sound device was found. Connect one or start JACK or PipeWire; or render to a file; "
        f"or run silently in real time with driver='dummy'.\n{detail}".strip()
    )


def free_port() -> int:
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind((LOOPBACK, 0))
        return int(probe.getsockname()[1])


class LocalEngine:
    """Starts at once. `options` are scsynth's own flags, and override ours."""

    def __init__(
        self,
        engine: str | os.PathLike[str] | None,
        driver: str | None,
        sample_rate: float | None,
        outputs: int,
        device: str | None,
        port: int | None,
        options: Sequence[str],
    ) -> None:
        if driver not in _DRIVERS:
            raise ValueError(f"driver must be one of {_DRIVERS}, not {driver!r}")
        if not 1 <= outputs <= 256:
            raise ValueError(f"outputs must be from 1 to 256, not {outputs!r}")
        if sample_rate is not None and not 8000 <= sample_rate <= 768000:
            raise ValueError(f"sample_rate must be from 8000 to 768000, not {sample_rate!r}")
        if isinstance(options, str):
            raise TypeError(f"options must be a list, such as {options.split()}")
        self.engine = find_engine(engine)
        self.port = port or free_port()
        self.jack: jack.Jack | None = None
        self.late = 0
        self.output_latency: float | None = None
        self.complaints: deque[tuple[float, str]] = deque(maxlen=50)
        self.on_failure: Callable[[ServerError], None] = lambda error: None
        self._options = [str(option) for option in options]
        self._flags: dict[str, object] = {**_ROOMY, "-u": self.port, "-o": int(outputs)}
        if sample_rate:
            self._flags["-S"] = int(sample_rate)
        if "-u" in self._options or "-t" in self._options:
            raise ValueError("Choose the port with port=, not with -u or -t in options.")
        self._child: Child | None = None
        self._temporary = tempfile.TemporaryDirectory(prefix="scbridge-")
        self.folder = Path(self._temporary.name)
        try:
            self._open(driver, device, int(sample_rate or 48000), int(outputs), engine is None)
        except BaseException:
            self.close()
            raise

    @property
    def pid(self) -> int | None:
        return self._child.pid if self._child else None

    @property
    def running(self) -> bool:
        return bool(self._child and self._child.running)

    def flag(self, name: str) -> int:
        """The value that a numeric flag of ours has in the end."""
        if name in self._options[:-1]:
            return int(self._options[self._options.index(name) + 1])
        return int(str(self._flags[name]))

    def last_lines(self) -> str:
        return self._child.last_lines(3) if self._child else ""

    def restart(self) -> None:
        if self._child:
            self._child.stop()
        if self.jack and not self.jack.child.running:
            self.jack.stop()
            self.jack.start()
        self._start()

    def close(self, grace: float = 0.0) -> None:
        """Stop, after `grace` seconds in which the engine may quit by itself."""
        if self._child:
            self._child.wait(grace)
            self._child.stop()
        if self.jack:
            self.jack.stop()
        self._temporary.cleanup()

    def _open(
        self, driver: str | None, device: str | None, rate: int, outputs: int, any_engine: bool
    ) -> None:
        embedded = self.engine.name == "embedded"
        if driver and embedded:
            raise ServerError(
                f"The embedded engine cannot use driver={driver!r}, which goes through JACK. "
                "Install both (on Debian or a Pi: sudo apt install supercollider-server jackd2)."
            )
        if driver == "dummy":
            self.jack = jack.Jack.dummy(rate, outputs)
        elif driver == "alsa" or (device and not driver and not embedded and _is_linux()):
            self._open_card(device, rate)
        elif embedded or not _is_linux():
            if _is_linux() and not (device or jack.has_sound_card() or jack.has_sound_server()):
                raise no_sound_device()
            if device:
                self._flags["-H"] = device
        else:
            try:
                return self._start()  # on a JACK server that is already running
            except NoSoundDevice:
                if jack.has_pipewire() and (wrapper := shutil.which("pw-jack")):
                    self.engine = Engine(self.engine.name, (wrapper, *self.engine.command))
                elif driver == "jack":
                    raise
                elif any_engine and jack.has_sound_server() and (other := embedded_engine()):
                    self.engine = other  # it shares the card through ALSA's default device
                else:
                    self._open_card(device, rate)
        self._start()

    def _open_card(self, device: str | None, rate: int) -> None:
        if not jack.has_sound_card():
            raise no_sound_device()
        try:
            self.jack = jack.Jack(["alsa", "-P", device or "hw:0", "-r", str(rate), "-p", "512"])
        except ServerError as error:
            raise no_sound_device(str(error)) from error

    def _start(self) -> None:
        with jack.one_client_at_a_time():
            self._run()

    def _run(self) -> None:
        ready = threading.Event()
        self.output_latency = None if self.engine.name == "embedded" or not _is_linux() else 0.0

        def read(line: str) -> None:
            if line.startswith("late "):
                self.late += 1
            elif re.search(r"(server|Supernova) ready", line):
                ready.set()
            elif found := re.search(r"max output latency ([\d.]+) ms", line):
                self.output_latency = float(found[1]) / 1000
            elif is_complaint(line):
                self.complaints.append((monotonic(), line))
                # These get no /fail: a UGen that is short of memory, and anything on supernova.
                if "FAILURE IN" not in line and re.search("alloc failed|Cannot create", line):
                    self.on_failure(refusal("/s_new", line))

        flags = {flag: value for flag, value in self._flags.items() if flag not in self._options}
        env = {
            "JACK_NO_START_SERVER": "1",
            "SC_JACK_DEFAULT_OUTPUTS": os.environ.get("SC_JACK_DEFAULT_OUTPUTS", "system"),
        }
        if self.jack:
            env |= {**self.jack.env, "SC_JACK_DEFAULT_OUTPUTS": "system"}
        self._require_free_port()
        child = self._child = Child(
            self.engine.command_line(flags) + self._options,
            env=env,
            on_line=read,
            leftovers=[f"/dev/shm/SuperColliderServer_{self.port}"],
            owner_folder=self.folder,
        )
        deadline = monotonic() + _BOOT_SECONDS
        while not ready.wait(0.01):
            if not child.running or monotonic() > deadline:
                child.stop()
                if not self.jack and _NO_AUDIO.search(child.last_lines(20)):
                    raise no_sound_device()
                raise ServerError(f"{self.engine.name} did not start:\n{child.last_lines()}")

    def _require_free_port(self) -> None:
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            try:
                probe.bind((LOOPBACK, self.port))
            except OSError as error:
                raise ServerError(
                    f"Port {self.port} cannot be used ({error.strerror}). Leave port= out to get "
                    "a free one, or use connect() if a server already runs there."
                ) from None


def _is_linux() -> bool:
    return sys.platform == "linux"
