"""Choosing an output, losing it, and having none."""

import importlib.util
import re
import subprocess
import sys

import numpy as np
import pytest

import scbridge as sb
from scbridge.cli.commands import devices, doctor
from scbridge.patterns import *
from scbridge.sc.audio import alsa_plugins
from scbridge.sc.errors import NoSoundDevice
from support.desktop import BLIP, RATE, on
from support.servers import wait_until
from support.sound import note_starts
from support.tools import unavailable

pytestmark = pytest.mark.realtime
EVERY_ROUTE = ("pipewire", "pulseaudio", "pipewire-pulse", "scsynth and pipewire-jack")


def seconds_until_sound(recording):
    """By the sink's own count of frames."""
    first = recording.frames
    return wait_until(lambda: list(note_starts(recording.so_far()[first:], 0.02)))[0]


def is_silent(recording):
    first = recording.frames + RATE // 5
    wait_until(lambda: recording.frames > first + RATE // 2)
    return not recording.so_far()[first:].any()


@on("pipewire", "pulseaudio")
def test_devices_are_listed_with_the_default_first(desktop, capsys):
    desktop.plug_in("headphones")
    desktop.pactl(
        "load-module", "module-remap-source", "master=speakers.monitor", "source_name=mic"
    )
    first, second = sb.audio_outputs()
    assert first.endswith("(headphones)") and second == "Desk Speakers (speakers)"
    (microphone,) = wait_until(sb.audio_inputs)
    assert microphone.endswith("(mic)")
    devices.run()
    listed = capsys.readouterr().out
    assert f"Outputs:\n  {first}  [default]\n  {second}\nInputs:\n  {microphone}" in listed


@on("pipewire", "scsynth and pulseaudio", "scsynth and pipewire-jack")
def test_a_wrong_device_raises_with_the_list(desktop):
    with pytest.raises(ValueError, match=r"'trombone' in its name. There are:\n  Desk Speakers"):
        sb.boot(device="trombone")


@on(*EVERY_ROUTE)
def test_a_named_device_is_used_until_it_is_unplugged(desktop):
    unplug = desktop.plug_in("usb_headphones", default=False)
    speakers, headphones = desktop.record(), desktop.record("usb_headphones")
    bridge = sb.boot(device="Headph")
    Pbind(**BLIP).play()
    seconds_until_sound(headphones)
    assert not speakers.so_far().any() and "usb_headphones" in bridge.status().output
    unplug()
    assert seconds_until_sound(speakers) < 3
    wait_until(lambda: "Desk Speakers" in bridge.status().output)


@on("pipewire", "pulseaudio", "scsynth and pipewire-jack")
def test_sound_follows_the_default_output_and_survives_a_restart(desktop, caplog):
    speakers, bridge = desktop.record(), sb.boot()
    Pbind(**BLIP).play()
    seconds_until_sound(speakers)
    unplug = desktop.plug_in("headphones")
    seconds_until_sound(desktop.record("headphones"))
    wait_until(lambda: "headphones" in bridge.status().output)
    assert is_silent(desktop.record())  # the first recorder may have followed the default too
    speakers = desktop.record()
    unplug()
    assert seconds_until_sound(speakers) < 3

    desktop.stop()
    wait_until(lambda: not bridge.status().online)
    assert re.search(
        "(PipeWire|PulseAudio) has stopped|the engine (quit|ended|crashed)", caplog.text
    )
    desktop.start()
    seconds_until_sound(speakers := desktop.record())
    assert bridge.status().online and "Desk Speakers" in bridge.status().output
    assert np.isfinite(speakers.stop()).all()


def test_a_device_that_cannot_be_followed_is_not_ignored_in_silence():
    with pytest.warns(RuntimeWarning, match="device='USB' has no effect"):
        bridge = sb.boot(driver="dummy", device="USB")
    assert bridge.status().output == "nowhere from scsynth on JACK's dummy driver"


def refusal(**options):
    with pytest.raises(NoSoundDevice) as raised:
        sb.boot(**options)
    return raised.value


@on("no sound")
def test_with_no_sound_each_engine_gives_its_reason_and_the_doctor_agrees(desktop, capsys):
    error = refusal()
    assert "There is no sound card" in str(error) and "driver='dummy'" in str(error)
    assert re.search("scsynth on JACK said:\n.*jack server is not running", str(error), re.S)
    assert re.search("embedded engine on ALSA said:\n.*PortAudio", str(error), re.S)
    assert doctor.run(None, 57110, quick=True) == 0
    assert " ".join(error.cause.split()) in " ".join(capsys.readouterr().out.split())


@on("scsynth and pipewire")
def test_scsynth_without_pipewire_jack_names_that_package(desktop):
    assert re.search(r"needs pipewire-jack \(.* pipewire-jack", str(refusal(engine="scsynth")))


@on("pulseaudio")
def test_a_missing_plug_in_and_a_missing_output_are_named(desktop, monkeypatch):
    (desktop.home / ".asoundrc").write_text("pcm.!default { type hw card 99 }")
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(desktop.home / ".asoundrc"))
    monkeypatch.setattr(alsa_plugins, "LIBRARY_FOLDERS", ())
    assert "needs ALSA's plug-in for PulseAudio" in str(refusal())
    desktop.pactl("unload-module", "module-null-sink")
    assert "PulseAudio runs, but has no output" in str(refusal())


@on("pipewire", "pulseaudio")
def test_the_doctor_finds_a_muted_output(desktop, capsys):
    desktop.record()
    desktop.pactl("set-sink-mute", "speakers", "1")
    assert doctor.run(None, 57110, quick=True) == 0
    assert re.search(r"warning +output +Desk Speakers \(speakers\), muted", capsys.readouterr().out)


@on("pipewire")
def test_midi_ports_open_on_pipewire(desktop):
    if not importlib.util.find_spec("rtmidi"):
        unavailable("needs the midi extra")
    script = """if True:
        import time
        import scbridge as sb
        from scbridge.patterns import *
        sb.boot()
        sb.midi_in("keys", virtual=True).play("saw_approx")
        Pbind(instrument=sb.midi_out("keys"), midinote=81, dur=0.25).play()
        input()
    """
    recording = desktop.record()
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE) as python:
        wait_until(lambda: python.poll() is not None or recording.so_far().any(), 60)
        python.communicate(b"\n")
    assert python.returncode == 0 and recording.so_far().any()
