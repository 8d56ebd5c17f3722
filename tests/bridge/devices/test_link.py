"""Against a second real peer. The timetags of our notes are set against the phase that it saw."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

import scbridge as sb
from support import trials


@pytest.fixture
def run_scenario(off_the_network):
    def run(story):
        done = off_the_network(Path(__file__).with_name("link_scenario.py"), story)
        return json.loads(done.stdout)

    return run


def seconds_off(facts, start, end):
    """For our notes between two times: how far each is from its place in the group's bar."""
    heard, group = np.array(facts["heard"]), np.array(facts["group"])
    off = []
    for index in np.flatnonzero((heard >= start) & (heard < end)):
        time, phase, bpm = group[np.abs(group[:, 0] - heard[index]).argmin()]
        beats = phase + (heard[index] - time) * bpm / 60 - index / 2
        off.append(((beats + 2) % 4 - 2) * 60 / bpm)
    print(f"off by, ms: {np.round(np.multiply(off, 1000), 2)}")
    assert len(off) >= 2
    return np.abs(off)


def group_bpm(facts, time):
    return next(bpm for at, _, bpm in facts["group"] if at >= time)


def test_following_and_leading_a_group(run_scenario):
    facts = run_scenario("join")
    at = {name: fact["time"] for name, fact in facts.items() if isinstance(fact, dict)}
    assert (facts["joined"]["bpm"], facts["joined"]["peers"]) == (233, 1)
    assert seconds_off(facts, 0, at["led"]).max() < 0.002  # from the first note, on the bar line
    assert facts["followed"]["bpm"] == 300
    assert seconds_off(facts, at["led"] + 1.1, at["leading"] + 0.35).max() < 0.003
    assert facts["leading"]["bpm"] == facts["was followed"]["bpm"] == 260
    assert group_bpm(facts, at["was followed"]) == pytest.approx(260, abs=0.01)
    assert np.median(seconds_off(facts, at["leading"], at["left"])) < 0.003

    assert (facts["left"]["bpm"], facts["left"]["peers"]) == (260, 0)
    assert seconds_off(facts, at["left"] + 0.1, at["rejoined"] + 0.3).min() > 0.3
    assert seconds_off(facts, at["end"] - 0.3, at["end"] + 0.3).max() < 0.003
    # The notes of two beats that were told a new length end with a click, as the others do.
    ends = [start + sustain for start, sustain in facts["long notes"][:-1] if sustain]
    assert (
        len(ends) >= 2 and trials.distances(np.array(ends), np.array(facts["heard"])).max() < 1e-4
    )
    # A doubled or a skipped note would have shifted all the phases above, and a burst shows here.
    gaps = np.diff(facts["heard"])
    assert gaps.min() > 30 / 300 * 0.74 and gaps.max() < 30 / 233 * 1.51


@pytest.mark.long
def test_alone_we_start_at_once_and_a_newcomer_follows(run_scenario):
    facts = run_scenario("found")
    assert facts["alone"]["peers"] == 0 and facts["end"]["peers"] == 1
    end = facts["end"]["time"]
    assert facts["end"]["bpm"] == 240 and group_bpm(facts, end) == pytest.approx(240)
    assert np.abs(np.diff(facts["heard"]) - 0.125).max() < 0.002
    assert seconds_off(facts, end - 0.3, end + 0.3).max() < 0.002
    print("first note after", facts["heard"][0] - facts["alone"]["time"])


def test_what_is_missing_is_named(bridge, monkeypatch):
    monkeypatch.setitem(sys.modules, "aalink", None)
    with pytest.raises(ImportError, match=r"pip install .*\[link\]"):
        sb.link()
    with pytest.raises(ValueError, match="quantum"):
        sb.link(quantum=0)
    bridge.close()
    with pytest.raises(sb.BridgeError, match="No bridge"):
        sb.link()
