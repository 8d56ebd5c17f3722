import signal

import numpy as np
import pytest
import soundfile

from support.sound import rms

TAKE = ("--latency", 0.5, "--record", "live.wav")
DUMMY = ("--driver", "dummy", *TAKE)
# A busy machine makes the dummy driver slip by some periods.
SLIP_SECONDS = 0.06


@pytest.mark.realtime
def test_a_script_gives_the_same_notes_live_as_in_a_render(scbridge, terminal, save, notes_in):
    piece = save("""
        def work(seconds):
            until = time.monotonic() + seconds
            while time.monotonic() < until:
                pass

        b.bpm = 240
        low = random.randint(60, 66) + int(np.random.randint(6))
        Pbindef("a", **BLIP, midinote=Pwhite(low, 90), dur=2).play()
        work(1.3)  # beat 0 waits for it
        Pbind(**BLIP, midinote=Pseq([Rest(), Pwhite(60, 70, 1)]), dur=1).play()
        b.wait(4)
        work(0.1)  # and so does this bar
        b.bpm = 160
        Pbindef("a", midinote=Pfunc(lambda: random.randint(60, 90)), dur=Prand([0.5, 1], inf))
        b.wait(4)
        Pbindef("a", instrument="rpm", beta=0, sustain=0.01, rel=0.06, amp=0.1, dur=0.5)
        b.wait(1)
        Pbind(**BLIP, midinote=Pshuf([60, 64, 67]), dur=0.5).play(quant=0)
    """)
    live = terminal("play", piece, *DUMMY)
    assert "scbridge:" not in live.read()
    assert live.wait() == 0
    assert scbridge("render", piece, "-o", "rendered.wav")[0] == 0
    (heard_at, heard), (rendered_at, rendered) = notes_in("live.wav"), notes_in("rendered.wav")
    assert len(rendered) >= 12
    assert heard == rendered
    assert np.diff(heard_at) == pytest.approx(np.diff(rendered_at), abs=SLIP_SECONDS)


def test_on_a_running_server_seconds_end_a_sleeping_script_and_a_failure_counts(
    bridge, terminal, save, notes_in
):
    port = bridge._session.server.address.rpartition(":")[2]
    piece = save("""
        Pbind(**BLIP, midinote=Pseries(60), dur=0.25).play()
        Pbind(degree=Pfunc(lambda: 1 / 0)).play()
        time.sleep(600)
    """)
    live = terminal("play", piece, "--host", "127.0.0.1", "--port", port, *TAKE, "--seconds", 1)
    live.expect(r"(?s)line 8.*ZeroDivisionError")
    live.read()
    assert live.wait() == 1
    assert notes_in("live.wav")[1] == [60, 61, 62, 63]
    assert bridge.status().online


@pytest.mark.realtime
def test_an_endless_piece_plays_until_it_is_ended_and_keeps_its_recording(terminal, save):
    piece = save("""
        sb.Ndef("hum", "rpm").play()
        Pbind(amp=0, degree=Pcollect(lambda step: print("step", step) or 0, Pseries())).play()
    """)
    live = terminal("play", piece, *DUMMY)
    live.expect("until Ctrl-C")
    live.expect("step 1")
    live.kill(signal.SIGTERM)
    assert "Traceback" not in live.read()
    assert live.wait() == 0
    assert rms(soundfile.read("live.wav")[0]) > 0.005
