import re
import socket

import pytest

import scbridge as sb
from scbridge.cli.commands import doctor, doctor_voices
from support.relay import Relay
from support.servers import StockServer


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


def only(monkeypatch, *names):
    monkeypatch.setattr(doctor_voices, "_instruments", lambda: list(map(sb.instrument, names)))


@pytest.mark.realtime
def test_it_reports_a_bad_link(capsys):
    with (
        StockServer(sample_rate=44_100) as pi,
        Relay(pi.port, loss=0.05, delay=0.02, jitter=0.015) as relay,
    ):
        assert doctor.run("127.0.0.1", relay.port, quick=True) == 0
    out = capsys.readouterr().out
    assert "44100 Hz" in out and re.search(r"ok +clock +0\.\d+ s", out) and "voices" not in out
    assert 10 < float(re.search(r"round trip +([\d.]+) ms", out)[1]) < 80
    assert 3 < float(re.search(r"warning +loss +([\d.]+)%", out)[1]) < 20 and "power_save" in out


@pytest.mark.realtime
def test_it_counts_voices_in_silence_and_within_a_stock_servers_memory(monkeypatch, caplog):
    only(monkeypatch, "saw_approx")
    monkeypatch.setattr(doctor_voices, "_SETTLING_PERIODS", 32)
    monkeypatch.setattr(doctor_voices, "_TEST_LOAD", 100)  # however busy this machine is
    with StockServer() as pi, sb.connect("127.0.0.1", pi.port) as bridge:
        recording = pi.record(3)
        (finding,) = doctor_voices.there(bridge)
        assert not recording.samples().any() and "alloc failed" not in pi.log
    assert re.match(r"(about|over) -?\d+ voices", finding.text) and "larger -m" in finding.text
    assert not caplog.messages


def test_without_a_sound_device_it_says_so_and_counts_voices_offline(
    capsys, monkeypatch, no_sound_device
):
    only(monkeypatch, "default", "rpm_stream")
    assert doctor.run(None, 57110, quick=False) == 0
    out = capsys.readouterr().out
    assert "renders a note" in out and "No sound device" in out
    assert len(re.findall(r"(default|rpm_stream) +(about|over) [1-9]\d* voices", out)) == 2


def test_a_missing_engine_fails(capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("SCBRIDGE_ENGINE", str(tmp_path / "nothing"))
    assert doctor.run(None, 57110, quick=True) == 1
    assert re.search("FAILED +engine", capsys.readouterr().out)


def test_a_server_that_does_not_answer_fails_with_the_likely_causes(capsys):
    with socket.socket(type=socket.SOCK_DGRAM) as mute, socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        mute.bind(closed.getsockname())
        assert doctor.run(*mute.getsockname(), quick=True) == 1
    assert re.search(r"(?s)FAILED +reachable.*firewall.*pi-setup", capsys.readouterr().out)
