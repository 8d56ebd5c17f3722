"""Stock scsynth on JACK's dummy driver, as a stand-in for a Pi, and recordings of it."""

import glob
import os
import signal
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

from scbridge.sc.audio.jack import Jack, dummy_backend, one_client_at_a_time
from scbridge.sc.engines.listing import LOOPBACK, free_port
from scbridge.sc.monotonic import monotonic
from scbridge.sc.processes.child import Child
from support.tools import require, unavailable

OUTPUTS = ("SuperCollider:out_1", "SuperCollider:out_2")


def wait_until(condition, seconds=15.0):
    """The first true value of `condition()`."""
    deadline = monotonic() + seconds
    while not (value := condition()):
        assert monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(0.01)
    return value


def onsets(signal, threshold=0.01, gap=64):
    """The frames at which a mono signal passes `threshold` after `gap` quiet frames."""
    loud = np.flatnonzero(np.abs(signal) > threshold)
    return loud[np.diff(loud, prepend=-gap - 1) > gap]


def faketime(date_file):
    """The environment in which a program's date is off by the seconds in `date_file`."""
    libraries = glob.glob("/usr/lib*/*/faketime/libfaketimeMT.so.1")
    if not libraries:
        unavailable("needs faketime")
    return {
        "LD_PRELOAD": libraries[0],
        "FAKETIME_TIMESTAMP_FILE": str(date_file),
        "FAKETIME_NO_CACHE": "1",
        "FAKETIME_DONT_FAKE_MONOTONIC": "1",
    }


def remove_faketime_files(pid):
    """A program that was killed leaves them behind."""
    for name in ("faketime_shm", "sem.faketime_sem"):
        Path(f"/dev/shm/{name}_{pid}").unlink(missing_ok=True)


class Recording:
    """Records JACK ports from now on, for `seconds`. `samples()` waits for the end.

    For an engine that scbridge booted, `jack_server` is its `.jack_server`.
    """

    def __init__(self, jack_server, seconds, ports=OUTPUTS):
        require("jack_rec")
        self._folder = tempfile.TemporaryDirectory()
        self._path = Path(self._folder.name, "recording.wav")
        command = ["jack_rec", "-f", str(self._path), "-b", "32", "-B", "1048576"]
        with one_client_at_a_time():
            self._child = Child(
                [*command, "-d", str(int(np.ceil(seconds))), *ports],
                env={"JACK_DEFAULT_SERVER": jack_server, "JACK_NO_START_SERVER": "1"},
            )
            wait_until(lambda: not self._child.running or self._has_begun())
        assert self._has_begun(), self._child.last_lines()

    def _has_begun(self):
        return self._path.exists() and self._path.stat().st_size > 1024

    def samples(self):
        """Float32, frames by channels, clipped to ±1."""
        self._child.wait()
        self._child.stop()
        with self._folder:
            return soundfile.read(self._path, dtype="float32", always_2d=True)[0]


class StockServer:
    """scsynth with its default limits and the given `flags`, on the loopback address `host`.

    `date_offset` (seconds) runs it under faketime; `set_date_offset` then makes its date jump.
    `beside` is another StockServer whose JACK server it shares, so that one recording holds both.
    `connected=False` leaves its outputs unconnected, so that it has no output latency.
    """

    def __init__(
        self,
        *flags,
        protocol="udp",
        date_offset=None,
        sample_rate=48000,
        period=1024,
        beside=None,
        connected=False,
        host=LOOPBACK,
    ):
        require("scsynth", "jackd")
        self.host, self.port = host, free_port()
        self.sample_rate = beside.sample_rate if beside else sample_rate
        name = f"scsynth{self.port}" if beside else "SuperCollider"
        self.outputs = (f"{name}:out_1", f"{name}:out_2")
        self._folder = tempfile.TemporaryDirectory()
        self._date_file = Path(self._folder.name, "date")
        self._command = [
            *(self._faketime(date_offset) if date_offset is not None else []),
            *("scsynth", {"udp": "-u", "tcp": "-t"}[protocol], str(self.port)),
            *("-B", host, "-R", "0", "-D", "0", "-H", name, *map(str, flags)),
        ]
        self._env = {"SC_JACK_DEFAULT_OUTPUTS": "system"} if connected else {}
        self._lines = []
        self._owns_jack = beside is None
        self.jack = beside.jack if beside else Jack(dummy_backend(sample_rate, period=period))
        self.start()

    def _faketime(self, date_offset):
        self.set_date_offset(date_offset)
        return ["env", *(f"{name}={value}" for name, value in faketime(self._date_file).items())]

    def set_date_offset(self, seconds):
        draft = self._date_file.with_suffix(".draft")
        draft.write_text(f"{seconds:+.6f}")
        draft.replace(self._date_file)

    def start(self):
        """Start again after `kill`, on the same port."""
        seen = len(self._lines)
        with one_client_at_a_time():
            self._child = Child(
                self._command,
                env={**self.jack.env, **self._env},
                on_line=self._lines.append,
                leftovers=[f"/dev/shm/SuperColliderServer_{self.port}"],
            )
            wait_until(lambda: "server ready" in "".join(self._lines[seen:]) or not self.running)
        assert self.running, self.log

    def kill(self):
        """Pull the plug."""
        os.kill(self.pid, signal.SIGKILL)
        self._child.wait()
        self._stop()

    def _stop(self):
        self._child.stop()
        remove_faketime_files(self.pid)

    def restart(self):
        self.kill()
        self.start()

    @property
    def pid(self):
        return self._child.pid

    @property
    def running(self):
        return self._child.running

    @property
    def log(self):
        """All that it has printed, across restarts."""
        return "\n".join(self._lines)

    def record(self, seconds, ports=None):
        return Recording(self.jack.name, seconds, ports or self.outputs)

    def close(self):
        self._stop()
        if self._owns_jack:
            self.jack.stop()
        self._folder.cleanup()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()
