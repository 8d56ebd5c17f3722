"""A .scsyndef file by its path, and what happens when it changes on disk."""

import time

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import Fx, Pbind, Pdef, Pfx, Pmono
from support.sound import scripted
from support.synthdefs import meter, shown_at


@pytest.fixture
def path(tmp_path):
    return tmp_path / "level.scsyndef"


def write(path, level, seconds=None):
    path.write_bytes(meter("level", seconds=seconds, level=level).compile())


def set_effect(bridge, source):
    bridge.effects = Fx(source)
    bridge.play(Pbind(amp=0), quant=0)


USES = {
    "Pmono": lambda bridge, source: bridge.play(Pmono(source, dur=9), quant=0),
    "Ndef": lambda bridge, source: sb.Ndef("a", source).play(),
    "Pfx": lambda bridge, source: bridge.play(Pfx(Pbind(amp=0), source), quant=0),
    "effects": set_effect,
}


@pytest.mark.parametrize("use", USES)
def test_what_sounds_moves_over_to_a_changed_file(use, path, caplog):
    def script(bridge):
        write(path, 0.1)
        USES[use](bridge, str(path))
        bridge.wait(0.3)
        write(path, 0.2)
        bridge.wait(0.3)

    assert shown_at(scripted(script, 0.6), 0.2, 0.55) == [0.1, 0.2]
    assert not caplog.text


@pytest.mark.parametrize(
    "spoil", [lambda path: path.write_bytes(b"SCgf"), lambda path: path.unlink()]
)
def test_a_spoilt_file_is_told_once_and_the_old_sound_goes_on(spoil, path, caplog):
    def script(bridge):
        write(path, 0.1, seconds=0.2)
        bridge.play(Pbind(instrument=path, dur=0.25), quant=0)
        spoil(path)
        bridge.wait(0.2)
        bridge.wait(0.2)
        write(path, 0.2, seconds=0.2)
        bridge.wait(0.2)

    assert shown_at(scripted(script, 0.7), 0.35, 0.6) == [0.1, 0.2]
    assert caplog.text.count("meter plays on as it was") == 1


def test_an_added_file_stays_as_it_was_and_says_so_once(path, caplog):
    def script(bridge):
        write(path, 0.1)
        bridge.add(str(path))
        write(path, 0.2)
        bridge.play(Pmono("meter"), quant=0)
        bridge.wait(0.3)
        bridge.add(path)
        bridge.wait(0.3)

    assert shown_at(scripted(script, 0.6), 0.2, 0.55) == [0.1, 0.2]
    assert caplog.text.count("has changed since it was added") == 1


def test_a_missing_file_is_named():
    with pytest.raises(FileNotFoundError, match=r"no file .*absent\.scsyndef"):
        sb.render(Pbind(instrument="absent.scsyndef"), seconds=1)


@pytest.mark.realtime
def test_live_a_change_is_heard_with_no_command(bridge, listen, path, caplog):
    write(path, 0.1)
    heard = listen(bridge)
    Pdef("a", Pmono(str(path), dur=0.25)).play(quant=0)
    time.sleep(0.8)
    write(path, 0.2)
    time.sleep(2.5)
    left = heard()[:, 0]
    assert np.sum(abs(left - 0.1) < 1e-3) > 10_000 and left[-2000] == pytest.approx(0.2)
    assert "changed" not in caplog.text
