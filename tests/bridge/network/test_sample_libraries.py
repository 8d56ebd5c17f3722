"""Folders and banks played live: on our own engine, far away, and across a restart."""

import os
import signal

import pytest

import scbridge as sb
from scbridge.patterns import *
from scbridge.patterns.core.handles import unwrap
from support.library import levels_in, write_bank, write_level
from support.servers import wait_until
from support.trials import WIFI

pytestmark = pytest.mark.realtime
LONG = 600_000  # frames: too many to be loaded just before their note


def loaded(bridge, name):
    """The indices of an instrument's sounds that are on the server."""
    assets, clips = bridge._session.sequencer.assets, unwrap(sb.instrument(name)).clips
    return [index for index, clip in enumerate(clips) if (clip.key, ()) in assets]


def play_through(bridge, listen, count, dur=0.05, **keys):
    heard = listen(bridge)
    bridge.play(Pfin(count, Pbind(**keys, dur=dur, amp=1, legato=0.5)), quant=0)
    bridge.wait(count * dur + 0.3)
    return levels_in(heard())


def test_any_sound_of_a_large_bank_plays_at_once(tmp_path, listen):
    folders = {f"f{n}": range(n + 1, n + 11) for n in range(200)}
    write_bank(tmp_path / "bank", folders)
    sb.sample(tmp_path / "bank")
    keys = {"instrument": Pseed(1, Prand(list(folders), 40)), "index": Pseed(2, Pwhite(0, 9, 40))}
    expected = [folders[one["instrument"]][one["index"]] for one in Pfin(40, Pbind(**keys))]
    with sb.boot(driver="dummy", latency=0.6) as bridge:
        assert play_through(bridge, listen, 40, **keys) == expected
        assert bridge.status().dropped_notes == 0


def test_long_sounds_are_loaded_before_they_can_be_picked(tmp_path, bridge, listen):
    write_bank(tmp_path, {"kit": range(1, 201), "bank/pads": range(1, 201), "bank/idle": [1, 2]})
    for path in ("kit/199.wav", "bank/pads/150.wav", "bank/idle/1.wav"):
        write_level(tmp_path / path, 300, LONG)
    sb.sample(tmp_path / "kit")
    sb.sample(tmp_path / "bank")
    for name, index in [("kit", 199), ("pads", 150)]:
        bridge.play(Pbind(instrument=name, index=Pwhite(0, 199), dur=Pseq([Rest(0.1)])))
        assert index in loaded(bridge, name)
    assert loaded(bridge, "idle") == []
    assert play_through(bridge, listen, 1, instrument=Pfunc(lambda: "IDLE".lower())) == [1]
    assert loaded(bridge, "idle") == [0, 1]
    assert len(loaded(bridge, "pads")) < 10


def test_a_file_that_changes_while_it_plays_is_noticed(tmp_path, bridge, listen, said):
    write_bank(tmp_path / "bank", {"bd": [10]})
    write_level(tmp_path / "hit.wav", 20)
    sb.sample(tmp_path / "bank")
    names = Pseq(["bd", sb.sample(tmp_path / "hit.wav")], inf)
    heard = listen(bridge)
    bridge.play(Pbind(instrument=names, dur=0.1, amp=1), quant=0)
    bridge.wait(0.3)
    old = unwrap(sb.instrument("bd")).clips[0]
    for path in ("bank/bd/0.wav", "hit.wav"):
        write_level(tmp_path / "draft", 30, frames=500, channels=2)
        (tmp_path / "draft").replace(tmp_path / path)
    wait_until(lambda: said("hit.wav has changed") and unwrap(sb.instrument("bd")).clips != [old])
    bridge.wait(0.5)
    levels = levels_in(heard())
    assert levels[0] == 10 and levels[::2][-1] == 30 and set(levels[1::2]) == {20}
    assert said("changed") == 1 and bridge.status().dropped_notes == 0


def test_long_sounds_come_back_after_our_engine_crashes(tmp_path, bridge, listen, said):
    write_bank(tmp_path / "bank", {"kit": range(1, 41)})
    write_level(tmp_path / "bank/kit/39.wav", 300, LONG)
    sb.sample(tmp_path / "bank")
    bridge.play(Pbind(instrument="kit", index=Pwhite(0, 39), dur=Pseq([Rest(0.1)])))
    os.kill(bridge._session.server.pid, signal.SIGKILL)
    wait_until(lambda: said("is back") and bridge._session.sequencer.assets.epoch == 2)
    wait_until(lambda: len(loaded(bridge, "kit")) == 40 and bridge._session.sequencer.voices.online)
    assert play_through(bridge, listen, 2, instrument="kit", index=Pseq([39, 4])) == [300, 5]


@pytest.mark.long
def test_over_wifi_only_what_can_be_picked_is_sent_and_it_survives_a_restart(
    tmp_path, stock, link, connect, said
):
    write_bank(tmp_path / "bank", {"bd": range(10, 40), "sn": range(50, 70)}, frames=2000)
    sb.sample(tmp_path / "bank")
    pi = stock()
    bridge = connect(link(pi, **WIFI))
    bridge.play(Pbind(instrument="bd", index=Pseq([3, 37]), dur=Rest(0.1)))
    assert loaded(bridge, "bd") == [0, 3, 7] and loaded(bridge, "sn") == []
    bridge.play(Pbind(instrument="sn", index=Pseries(0, 1) % 20, dur=0.05, amp=1), quant=0)
    assert len(loaded(bridge, "sn")) == 20

    def all_sound():
        return set(levels_in(pi.record(2).samples()[:-1000])) >= set(range(50, 70))

    wait_until(all_sound)
    assert bridge.status().dropped_notes == 0
    pi.restart()
    wait_until(lambda: said("is back"))
    wait_until(lambda: loaded(bridge, "bd") == [0, 3, 7] and all_sound(), 30)


def test_a_small_server_makes_room_and_says_what_does_not_fit(tmp_path, stock, link, connect, said):
    write_bank(tmp_path / "bank", {name: range(1, 31) for name in "abc"})
    sb.sample(tmp_path / "bank")
    bridge = connect(link(stock("-b", 64, "-l", 2), delay=0.01))
    for name in "abc":
        bridge.play(Pbind(instrument=name, index=Pwhite(0, 29), dur=Pseq([Rest(0.1)])))
        assert len(loaded(bridge, name)) >= 24
        bridge.wait(0.8)
    assert loaded(bridge, "a") == [] and said("can pick 6 more sounds") == 1
