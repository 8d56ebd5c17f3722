"""Heard through WASAPI, with no options, as a new user would start."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import numpy as np
import pytest
import soundfile

import scbridge as sb
from scbridge.live import session_of
from scbridge.patterns import Pbind, Pbindef, Pseq
from scbridge.sc import launch
from scbridge.sc.session import buffers
from support import dropouts
from support.servers import wait_until
from support.sound import RATE, note_starts, pitch, span
from support.windows import engine_like_scsynth_exe

pytestmark = [pytest.mark.realtime, pytest.mark.wine]

SCBRIDGE = Path(sys.executable).with_name("scbridge.exe")
BLIP = {
    "instrument": "saw_approx",
    "partials": 1,
    "detune": 0,
    "attk": 0.002,
    "rel": 0.07,
    "curve": 0,
    "amp": 0.5,
}
SCALE = [60, 62, 64, 65, 67, 69, 71, 72]
PIECE = f"""\
import time
from scbridge.patterns import *
from scbridge.sc import launch
Pbind(**{BLIP}, midinote=Pseries(60), dur=0.25).play()
time.sleep(600)
"""
SLIP_SECONDS = 0.002


def report_dropouts(said):
    for found in re.findall(r"dropped out for \d+ ms", said):
        dropouts.report(f"engine: {found}")


@pytest.fixture(autouse=True)
def dropouts_in_this_process(caplog):
    yield
    report_dropouts(" ".join(record.getMessage() for record in caplog.get_records("call")))


def notes_in(samples):
    """The MIDI numbers of the blips, and the times between them."""
    starts = note_starts(samples)
    starts = starts[starts < len(samples) / RATE - 0.05]  # not one that has only just begun
    freqs = np.array([pitch(span(samples, start, start + 0.05)) for start in starts])
    return np.rint(69 + 12 * np.log2(freqs / 440)).astype(int).tolist(), np.diff(starts)


def assert_heard(speakers, wanted):
    notes, gaps = notes_in(speakers.heard())
    assert notes == wanted
    assert gaps == pytest.approx(0.25, abs=SLIP_SECONDS)


def scbridge(*arguments, cwd, typed=""):
    done = subprocess.run(
        [SCBRIDGE, *arguments], cwd=cwd, input=typed.encode(), capture_output=True, timeout=120
    )
    said = (done.stdout + done.stderr).decode(errors="replace")
    report_dropouts(said)
    assert done.returncode == 0 and "Traceback" not in said, said
    return said


def test_boot_is_heard_in_tune_and_in_time(speakers, foreign_folder):
    with sb.boot() as bridge:
        bridge.play(Pbind(**BLIP, midinote=Pseq(SCALE, 2), dur=0.25))
        bridge.wait(5)
        assert_heard(speakers, SCALE * 2)
        status = bridge.status()
    assert (status.online, status.late_bundles, status.dropped_notes) == (True, 0, 0)
    assert "WASAPI" in status.output
    assert 0 < status.output_latency < 0.1
    assert not list(foreign_folder.iterdir())


def test_devices_are_listed_and_chosen_by_a_part_of_their_name(speakers, tmp_path):
    assert "Windows WASAPI : Desk Speakers" in scbridge("devices", cwd=tmp_path)
    assert "Windows WASAPI : Kopfhörer" in sb.audio_outputs()
    for device, name, notes in [("HÖRER", "Kopfhörer", [84]), ("desk", "Desk Speakers", SCALE)]:
        with sb.boot(device=device) as bridge:
            assert bridge.status().output.startswith(f"Windows WASAPI : {name}")
            bridge.play(Pbind(**BLIP, midinote=Pseq(notes), dur=0.25))
            bridge.wait(3)
    assert_heard(speakers, SCALE)


def test_a_wrong_device_or_driver_is_refused_with_advice_for_windows(speakers):
    with pytest.raises(ValueError, match=r"(?s)'nonesuch'.*Desk Speakers"):
        sb.boot(device="nonesuch")
    with pytest.raises(sb.BridgeError, match=r"on Windows\. Leave it out") as refusal:
        sb.boot(driver="dummy")
    assert "apt" not in str(refusal.value)


def test_the_music_comes_back_after_the_engine_is_killed(speakers, caplog):
    with sb.boot() as bridge:
        server = session_of(bridge).server
        Pbindef("a", **BLIP, midinote=60, dur=0.25).play()
        wait_until(lambda: 60 in notes_in(speakers.heard())[0])
        os.kill(killed := server.pid, signal.SIGTERM)
        wait_until(lambda: server.pid != killed)
        Pbindef("a", midinote=72)
        wait_until(lambda: 72 in notes_in(speakers.heard())[0], 30)
    assert caplog.text.count("Lost the server") == 1
    assert "Still trying" not in caplog.text


def test_the_demo_is_heard_as_it_is_rendered(speakers, tmp_path):
    assert "Playing" in scbridge("demo", cwd=tmp_path)
    heard = speakers.heard()
    scbridge("demo", "-o", "demo.wav", cwd=tmp_path)
    rendered = soundfile.read(tmp_path / "demo.wav")[0][:, 0]
    heard, rendered = (sound[round(note_starts(sound)[0] * RATE) :] for sound in (heard, rendered))
    for second in (0, 3, 6, 9):
        played, wanted = (span(sound, second, second + 1) for sound in (heard, rendered))
        assert pitch(played) == pytest.approx(pitch(wanted), rel=0.01)


@pytest.mark.parametrize("options", [[], ["--plain"]], ids=["IPython", "plain"])
def test_what_is_typed_at_live_is_heard(speakers, tmp_path, options):
    typed = f"Pbind(**{BLIP}, midinote=Pseq({SCALE}), dur=0.25).play(quant=0)\nwait(3)\nexit()\n"
    scbridge("live", *options, cwd=tmp_path, typed=typed)
    assert_heard(speakers, SCALE)


def test_play_is_heard_and_recorded_and_ends_a_sleeping_script_in_time(speakers, foreign_folder):
    (foreign_folder / "Étude.py").write_text(PIECE)
    scbridge("play", "Étude.py", "--seconds", "2", "--record", "音.wav", cwd=foreign_folder)
    assert_heard(speakers, list(range(60, 68)))
    assert notes_in(soundfile.read(foreign_folder / "音.wav")[0])[0] == list(range(60, 68))


def test_a_save_takes_over_from_a_sleeping_script(speakers, foreign_folder):
    piece = foreign_folder / "Étude.py"

    def save(midinote):
        text = f"""\
            import time
            from scbridge.patterns import *
            Pbindef("a", **{BLIP}, midinote={midinote}, dur=0.25).play()
            time.sleep(600)
        """
        piece.write_text(dedent(text))

    save(60)
    with subprocess.Popen([SCBRIDGE, "play", piece, "--watch"]) as watch:
        try:
            wait_until(lambda: 60 in notes_in(speakers.heard())[0], 90)
            save(72)
            wait_until(lambda: 72 in notes_in(speakers.heard())[0], 30)
        finally:
            watch.kill()
    # Killed, it leaves no engine behind to go on sounding.
    wait_until(lambda: not speakers.heard()[-RATE // 2 :].any())


@pytest.mark.parametrize("engine", ["embedded", "like scsynth.exe"])
def test_buffers_and_definitions_load_from_files_in_any_folder(
    speakers, foreign_folder, monkeypatch, engine
):
    from supriya import SynthDefBuilder, ugens

    with SynthDefBuilder(gate=1) as builder:
        envelope = ugens.Line.kr(start=0.5, stop=0, duration=0.1, done_action=2)
        padding = sum(ugens.DC.kr(source=step * 1e-12) for step in range(2000))
        ugens.OffsetOut.ar(bus=0, source=ugens.SinOsc.ar(frequency=880 + padding) * envelope)
    large = builder.build(name="large")
    assert len(large.compile()) > 65_536  # no datagram holds it
    seconds = np.arange(RATE) / RATE
    blip = sb.sample(np.sin(2 * np.pi * 440 * seconds) * (seconds < 0.1))
    monkeypatch.delattr(buffers.ServerBuffers, "_upload")  # the slow way round
    with engine_like_scsynth_exe() as stand_in:
        if engine != "embedded":
            monkeypatch.setattr(launch, "find_engine", lambda name: stand_in)
        with sb.boot() as bridge:
            bridge.play(Pbind(instrument=Pseq([blip, bridge.add(large)]), dur=0.25, amp=0.5))
            bridge.wait(2)
    assert_heard(speakers, [69, 81])
