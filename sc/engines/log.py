"""Reading what an engine prints."""

import re
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable

from scbridge.sc.audio.devices import AudioDevice, AudioDevices
from scbridge.sc.errors import ServerError, refusal
from scbridge.sc.monotonic import monotonic
from scbridge.sc.processes.child import Child

# Windows Defender can hold a first start up for a minute, as it scans each plug-in.
BOOT_SECONDS = 120.0 if sys.platform == "win32" else 30.0
_COMPLAINT = re.compile(
    r"FAILURE IN|ERROR|[Ee]xception|alloc failed|[Cc]ould(n't| not) |Cannot create"
)
# Plug-ins and definitions that we do not use may fail to load at no cost.
_HARMLESS = re.compile(
    r"dlopen|dlsym|LoadLibrary|GetProcAddress|API [vV]ersion|[Pp]lugin|open directory failed"
)
_ABOUT_AUDIO = re.compile(
    r"could not initialize audio|jack server|Cannot connect to server|PortAudio[ D]|"
    r"World_New|ALSA lib|PulseAudio:|no output device|cannot open JACK",
    re.IGNORECASE,
)
_PORTAUDIO_DEVICE = re.compile(r"^- (.+?)\s+\((?:device #\d+ with )?(\d+) ins,? (\d+) outs", re.M)


def is_complaint(line: str) -> bool:
    """Whether a line of an engine's output reports a failure."""
    return bool(_COMPLAINT.search(line)) and not _HARMLESS.search(line)


def audio_errors(lines: Iterable[str]) -> list[str]:
    """The lines that say why an engine got no sound device, each once."""
    found = (
        re.sub(r"^ALSA lib \S+ ", "ALSA: ", line) for line in lines if _ABOUT_AUDIO.search(line)
    )
    return list(dict.fromkeys(found))


def portaudio_devices(lines: Iterable[str]) -> AudioDevices:
    """Those that an engine lists as it starts."""
    text = "\n".join(lines)
    # Windows has each device under several interfaces. WASAPI has the least latency by far.
    listed = sorted(_PORTAUDIO_DEVICE.findall(text), key=lambda one: "WASAPI" not in one[0])
    chosen = dict(re.findall(r"^(In|Out): (.*)$", text, re.M))
    return AudioDevices(
        [AudioDevice(one[0], "", one[0] == chosen.get("Out")) for one in listed if int(one[2])],
        [AudioDevice(one[0], "", one[0] == chosen.get("In")) for one in listed if int(one[1])],
    )


class EngineLog:
    """What one run of an engine has said so far. `read` takes each line."""

    def __init__(self, on_failure: Callable[[ServerError], None]) -> None:
        self.ready = threading.Event()
        self.late = 0  # bundles
        self.on_portaudio = False
        self.output = ""  # the device, where the driver chose it
        self.output_latency: float | None = None
        self.complaints: deque[tuple[float, str]] = deque(maxlen=50)
        self._on_failure = on_failure

    def wait_until_ready(self, child: Child) -> bool:
        deadline = monotonic() + BOOT_SECONDS
        while not self.ready.wait(0.01):
            if not child.running or monotonic() > deadline:
                return False
        return True

    def read(self, line: str) -> None:
        if line.startswith("late "):
            self.late += 1
        elif re.search(r"(server|Supernova) ready", line):
            self.ready.set()
        elif found := re.search(r"max output latency ([\d.]+) ms", line):
            self.output_latency = float(found[1]) / 1000
        elif found := re.search(r"Latency \(in/out\): [\d.]+ / ([\d.]+)", line):
            self.on_portaudio, self.output_latency = True, float(found[1])
        elif found := re.fullmatch(r'Out: (.*)|"(.*)" Output Device', line):
            self.output = found[1] or found[2]
        elif is_complaint(line):
            self.complaints.append((monotonic(), line))
            # These get no /fail: a UGen that is short of memory, and anything on supernova.
            if "FAILURE IN" not in line and re.search("alloc failed|Cannot create", line):
                self._on_failure(refusal("/s_new", line))
