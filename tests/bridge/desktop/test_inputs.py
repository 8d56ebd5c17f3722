"""A desktop's microphone reaches the speakers through an effect."""

import os
import subprocess

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import Fx
from support.desktop import RATE, on
from support.servers import wait_until
from support.sound import level_at

pytestmark = pytest.mark.realtime


@pytest.fixture
def microphone(desktop, tmp_path):
    """`microphone(name, freq)` plugs in one that hears a tone."""
    players = []

    def plug_in(name, freq):
        desktop.plug_in(f"{name}_room", default=False)
        desktop.pactl(
            "load-module",
            "module-remap-source",
            f"master={name}_room.monitor",
            f"source_name={name}",
        )
        wave = 0.1 * np.sin(2 * np.pi * freq * np.arange(30 * RATE) / RATE)
        (file := tmp_path / name).write_bytes(wave.astype("<f4").repeat(2).tobytes())
        options = ["--format=float32le", f"--rate={RATE}", "--channels=2", "--raw", file]
        env = {**os.environ, **desktop.env}
        players.append(subprocess.Popen(["pacat", "-d", f"{name}_room", *options], env=env))
        wait_until(lambda: any(name in one for one in sb.audio_inputs()))

    yield plug_in
    for player in players:
        player.terminate()
        player.wait()


def hears(recording, wanted):
    last = recording.so_far()[-RATE // 10 :]
    levels = [level_at(last[:, side], freq) for side in (0, 1) for freq in (500, 2000)]
    return levels == pytest.approx(wanted * 2, abs=0.005)


@on("scsynth and pipewire-jack", "pipewire", "pulseaudio")
def test_the_named_input_is_heard(desktop, microphone):
    microphone("laptop", 500)
    microphone("usb", 2000)
    desktop.pactl("set-default-source", "laptop")
    with pytest.raises(ValueError, match=r"(?s)No sound input has 'ubs'.*usb"):
        sb.boot(inputs=2, input_device="ubs")
    recording = desktop.record()
    sb.boot(inputs=2, input_device="usb")
    sb.Ndef("mic", "input").play().effects = Fx("filter", cutoff=2000)
    wait_until(lambda: hears(recording, [0, 0.0707]), 20)


@on("scsynth and pipewire-jack")
def test_the_default_input_is_followed_from_when_it_is_plugged_in(desktop, microphone):
    recording = desktop.record()
    with pytest.warns(RuntimeWarning, match="PipeWire has no sound input"):
        sb.boot(inputs=1)
    sb.Ndef("mic", "input").play()
    microphone("laptop", 500)
    wait_until(lambda: hears(recording, [0.1, 0]), 20)
    microphone("usb", 2000)
    desktop.pactl("set-default-source", "usb")
    wait_until(lambda: hears(recording, [0, 0.1]), 20)
