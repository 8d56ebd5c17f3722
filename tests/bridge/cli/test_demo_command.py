import re
from pathlib import Path

import numpy as np
import soundfile

from support.sound import pitch, span


def test_with_no_sound_device_the_demo_renders_and_draws(scbridge, no_sound_device):
    code, said = scbridge("demo")
    assert code == 0
    assert "No sound device" in said and "There is no sound card" in said
    sound, picture = map(Path, re.findall(r"Wrote (\S+)", said))
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert 12 < soundfile.info(sound).duration < 18


def test_the_demo_renders_the_melody_when_asked(scbridge):
    assert scbridge("demo", "-o", "melody.flac")[0] == 0
    samples = soundfile.read("melody.flac")[0]
    assert 0.05 < np.abs(samples).max() < 1
    keys = [69 + 12 * np.log2(pitch(span(samples, at, at + 1)) / 440) for at in range(10)]
    # Degrees 0, 2, 5, 6, 8 and 11 of C major.
    assert {round(key) % 12 for key in keys} <= {0, 4, 9, 11, 2, 7}
    assert len({round(key) for key in keys}) > 2


def test_with_no_sound_device_the_repl_shows_ways_forward(scbridge, no_sound_device):
    code, said = scbridge("live")
    assert code == 1
    assert all(way in said for way in ("--driver dummy", "--host", "scbridge render"))
