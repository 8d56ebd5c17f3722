"""Servers whose dates are wrong."""

import time

import numpy as np
import pytest

from scbridge.sc.clocks import offset_cache
from support.dates import shift_our_date
from support.servers import onsets, wait_until

YEAR = 365.25 * 86400


def finds(server, offset, within=0.03):
    """A dropout, as on a busy machine, puts the engine's own time up to a period off its date."""
    found = server.status().clock_offset
    return found is not None and abs(found - offset) < within


@pytest.mark.parametrize("offset", [1000 - time.time(), 20 * YEAR], ids=["1970", "past 2036"])
def test_any_date_is_found_and_then_remembered(stock, join, offset):
    pi = stock(date_offset=offset)
    server = join(pi)
    wait_until(lambda: finds(server, offset))
    assert server._clock._prober.stranded < 150 and pi.log.count("late ") < 200
    server.close()

    again = join(pi)
    wait_until(lambda: finds(again, offset))
    assert again._clock._prober.stranded <= 6  # only those on their way


def test_the_offset_is_within_5_ms(stock, join):
    server = join(stock(date_offset=12345.678, period=128))
    wait_until(lambda: finds(server, 12345.678, within=0.005), 30)


def test_two_dates_play_in_step(stock, join, synthdefs, play_clicks):
    first = stock(date_offset=-12345.678)
    second = stock(beside=first)
    servers = [join(first), join(second)]
    for server in servers:
        server.load_synthdef("click", synthdefs.click)
        wait_until(lambda server=server: server.status().clock_offset is not None)
    recording = first.record(2, [first.outputs[0], second.outputs[0]])
    play_clicks(servers, 10, 0.1)
    left, right = map(onsets, recording.samples().T)
    assert len(left) == len(right) == 10
    assert np.median(abs(left - right)) < 0.010 * 48000


@pytest.mark.parametrize("jump", [3 * YEAR, -3600])
@pytest.mark.realtime(causes_xruns=True)
def test_notes_go_on_through_a_jump(stock, join, synthdefs, play_clicks, jump):
    pi = stock(date_offset=0)
    server = join(pi)
    server.load_synthdef("click", synthdefs.click)
    pi.set_date_offset(jump)
    wait_until(lambda: server.status().clock_offset is None or finds(server, jump))
    recording = pi.record(3)
    play_clicks([server], 10, 0.2)
    assert len(onsets(recording.samples()[:, 0])) >= 9  # the dropout may swallow one
    wait_until(lambda: finds(server, jump), 30)
    assert server.events == []


def test_a_jump_of_our_own_date_changes_nothing(stock, join, monkeypatch):
    server = join(stock())
    wait_until(lambda: finds(server, 0))
    shift_our_date(monkeypatch, 3600)
    time.sleep(0.3)
    wait_until(lambda: finds(server, -3600))


def test_a_damaged_cache_is_ignored():
    offset_cache.remember("pi:57110", 12.5)
    assert offset_cache.recall("pi:57110") == 12.5
    offset_cache._path().write_text("[1, 2")
    assert offset_cache.recall("pi:57110") is None
