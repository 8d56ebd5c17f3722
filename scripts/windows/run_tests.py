"""Run the offline tests, and the live ones that are marked `wine`, on Windows CPython under Wine.

Usage: run_tests.py PYTHON_VERSION [pytest's arguments]

Wine plays through WASAPI into a private PulseAudio sink, which serves what it hears on loopback.
"""

import os
import socket
import subprocess
import sys

from wine import ROOT, Wine

sys.path.append(str(ROOT / "tests"))
from support.desktop import RATE, PulseAudio

_HEADPHONES = "sink_properties=device.description=Kopfhörer"  # a second output, which is not heard


def serve_speakers(desktop):
    """The port from which the sink's sound can be read."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    desktop.pactl(
        *("load-module", "module-simple-protocol-tcp", "listen=127.0.0.1", f"port={port}"),
        *("playback=false", "record=true", "source=speakers.monitor"),
        *("format=float32le", f"rate={RATE}", "channels=2"),
    )
    return port


def main(version, *arguments):
    with PulseAudio(scsynth=False) as desktop, Wine(version).ready() as wine:
        desktop.pactl("load-module", "module-null-sink", "sink_name=headphones", _HEADPHONES)
        wine.environment["PULSE_SERVER"] = desktop.env["PULSE_SERVER"]
        wine.environment["SCBRIDGE_TEST_SPEAKERS"] = str(serve_speakers(desktop))
        # An idle null sink wakes only every two seconds, unlike a sound card.
        silence = ["pacat", "--latency-msec=20", "/dev/zero"]
        with subprocess.Popen(silence, env=os.environ | desktop.env) as player:
            try:
                pytest = ["-m", "pytest", "-m", "not realtime or wine", *arguments]
                return wine.run(wine.python, *pytest, check=False)
            finally:
                player.terminate()


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
