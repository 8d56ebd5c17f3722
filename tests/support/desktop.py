"""Private PipeWire and PulseAudio servers with null sinks, as stand-ins for a desktop.

They run from the packages that scripts/sound-servers.sh unpacks, and see no sound card.
"""

import os
import shutil
import subprocess
import tempfile
import threading
from pathlib import Path

import numpy as np
import pytest

from scbridge.sc.monotonic import monotonic
from scbridge.sc.processes.child import Child
from support.servers import wait_until
from support.tools import require, unavailable

RATE = 48_000
# Short sines with silence between them.
BLIP = {"instrument": "saw_approx", "partials": 1, "detune": 0, "freq": 1000, "dur": 0.25}
BLIP |= {"attk": 0.001, "rel": 0.07, "curve": 0, "amp": 0.3}
_CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
_ROOT = _CACHE / "scbridge-tests/sound-servers"
_ENGINES = ("scsynth", "supernova", "jackd")
_PROGRAMS = ("pactl", "parec", "pacat", "dbus-daemon", "sh", "env")
_SPEAKERS = """context.objects = [ { factory = adapter args = {
    factory.name = support.null-audio-sink node.name = speakers node.description = "Desk Speakers"
    media.class = Audio/Sink audio.position = [ FL FR ] } } ]"""


def on(*desktops):
    """Run a test on each of these, by way of the `desktop` fixture."""
    return pytest.mark.parametrize("desktop", desktops, indirect=True)


def _unpacked(pattern):
    found = sorted(_ROOT.glob(pattern))
    if not found:
        unavailable("needs the sound servers that `make system-packages` unpacks")
    return found[0]


class SinkRecording:
    """What reaches a sink from now on, as float32 frames by two channels."""

    def __init__(self, sink, env):
        options = ["--format=float32le", f"--rate={RATE}", "--channels=2", "--latency-msec=20"]
        command = ["parec", "-d", f"{sink}.monitor", *options]
        self._parec = subprocess.Popen(command, env=env, stdout=subprocess.PIPE, bufsize=0)
        self._data = bytearray()
        self.arrivals = []  # the time of each read, and the frames that had come by then
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        wait_until(lambda: self._data)

    def _read(self):
        with self._parec.stdout as pipe:
            while block := pipe.read(1 << 16):
                self._data += block
                self.arrivals.append((monotonic(), self.frames))

    @property
    def frames(self):
        return len(self._data) // 8

    def so_far(self):
        return np.frombuffer(self._data[: self.frames * 8], np.float32).reshape(-1, 2)

    def stop(self):
        self._parec.terminate()
        self._parec.wait()
        self._reader.join()
        return self.so_far()


class Desktop:
    """A sound server whose default output is `speakers`. Programs reach it with `env`.

    Without `scsynth` they find only what pip installs.
    """

    def __init__(self, *, scsynth=True):
        require("pactl", "parec", *["scsynth"] * scsynth)
        self._folder = tempfile.TemporaryDirectory(prefix="desktop-")
        self.home = Path(self._folder.name)
        self._libraries = _unpacked("usr/lib/*/spa-0.2").parent
        self._daemons, self._recordings = [], []
        for name in ("run", "bin"):
            (self.home / name).mkdir(0o700)
        for name in _PROGRAMS + _ENGINES * scsynth:
            if path := shutil.which(name):
                (self.home / "bin" / name).symlink_to(path)
        self.env = {
            "HOME": str(self.home),
            "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME", str(_CACHE)),
            "XDG_CONFIG_HOME": str(self.home / "config"),
            "XDG_STATE_HOME": str(self.home / "state"),
            "XDG_RUNTIME_DIR": str(self.home / "run"),
            "PULSE_SERVER": f"unix:{self.home}/run/pulse/native",
            "DBUS_SESSION_BUS_ADDRESS": f"unix:path={self.home}/run/bus",
            "JACK_DEFAULT_SERVER": "scbridge-absent",
            "PATH": str(self.home / "bin"),
        }

    def start(self):
        """With no server, this is a machine that has no sound."""

    def _run(self, *command, **env):
        self._daemons.append(Child([*map(str, command)], env={**self.env, **env}))

    def pactl(self, *arguments, check=True):
        env = {**os.environ, **self.env, "LC_ALL": "C"}
        done = subprocess.run(["pactl", *arguments], env=env, capture_output=True, text=True)
        assert not (check and done.returncode), done.stderr
        return done.stdout.strip()

    def _wait_for_speakers(self):
        wait_until(lambda: self.pactl("get-default-sink", check=False) == "speakers")

    def plug_in(self, name, *, default=True):
        """Add a sink, and return the call that unplugs it."""
        module = self.pactl("load-module", "module-null-sink", f"sink_name={name}", f"rate={RATE}")
        if default:
            self.pactl("set-default-sink", name)
            wait_until(lambda: self.pactl("get-default-sink") == name)
        return lambda: self.pactl("unload-module", module)

    def record(self, sink="speakers"):
        self._recordings.append(SinkRecording(sink, {**os.environ, **self.env}))
        return self._recordings[-1]

    def stop(self):
        while self._recordings:
            self._recordings.pop().stop()
        while self._daemons:
            self._daemons.pop().stop()

    def close(self):
        self.stop()
        self._folder.cleanup()

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *_):
        self.close()


class PulseAudio(Desktop):
    def start(self):
        modules = _unpacked("usr/lib/**/module-null-sink.so").parent
        libraries = [self._libraries, self._libraries / "pulseaudio", modules]
        speakers = f"sink_name=speakers rate={RATE} format=float32le"
        described = "sink_properties='device.description=\"Desk Speakers\"'"
        self._run(
            *(_ROOT / "usr/bin/pulseaudio", "-n", "--exit-idle-time=-1", "-p", modules),
            *("-L", "module-native-protocol-unix", "--use-pid-file=no"),
            *("-L", f"module-null-sink {speakers} {described}"),
            LD_LIBRARY_PATH=os.pathsep.join(map(str, libraries)),
        )
        self._wait_for_speakers()


class PipeWire(Desktop):
    """`jack` and `alsa` say whether this desktop has pipewire-jack and pipewire-alsa."""

    def __init__(self, *, jack=False, alsa=True, scsynth=True):
        super().__init__(scsynth=scsynth)
        require("dbus-daemon")
        plugins, settings = self.home / "spa", self.home / "pipewire"
        plugins.mkdir()
        for name in ("audioconvert", "audiomixer", "control", "support"):  # none for hardware
            (plugins / name).symlink_to(self._libraries / "spa-0.2" / name)
        shutil.copytree(_ROOT / "usr/share/pipewire", settings)
        (settings / "pipewire.conf.d").mkdir(exist_ok=True)
        (settings / "pipewire.conf.d/speakers.conf").write_text(_SPEAKERS)
        for name in ("pw-dump", "pw-link"):
            (self.home / "bin" / name).symlink_to(_ROOT / "usr/bin" / name)
        if jack:
            script = (_ROOT / "usr/bin/pw-jack").read_text()
            wrapper = self.home / "bin/pw-jack"
            wrapper.write_text(script.replace("/usr/${LIB}", str(self._libraries)))
            wrapper.chmod(0o755)
        if alsa:
            self.env["ALSA_PLUGIN_DIR"] = str(self._libraries / "alsa-lib")
        self.env |= {
            "LD_LIBRARY_PATH": str(self._libraries),
            "SPA_PLUGIN_DIR": str(plugins),
            "PIPEWIRE_CONFIG_DIR": str(settings),
            "PIPEWIRE_MODULE_DIR": str(self._libraries / "pipewire-0.3"),
            "PIPEWIRE_RUNTIME_DIR": self.env["XDG_RUNTIME_DIR"],
        }

    def start(self):
        run, pipewire = self.home / "run", _ROOT / "usr/bin/pipewire"
        self._run("dbus-daemon", "--session", f"--address={self.env['DBUS_SESSION_BUS_ADDRESS']}")
        self._run(pipewire)
        wait_until(lambda: (run / "pipewire-0").exists() and (run / "bus").exists())
        self._run(
            _ROOT / "usr/bin/wireplumber",
            WIREPLUMBER_CONFIG_DIR=str(_ROOT / "usr/share/wireplumber"),
            WIREPLUMBER_DATA_DIR=str(_ROOT / "usr/share/wireplumber"),
            WIREPLUMBER_MODULE_DIR=str(_unpacked("usr/lib/*/wireplumber-*")),
        )
        self._run(pipewire, "-c", "pipewire-pulse.conf")
        self._wait_for_speakers()
