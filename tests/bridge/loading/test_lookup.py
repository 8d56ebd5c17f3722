import threading

import numpy as np
import pytest

import scbridge as sb
from scbridge import stock
from scbridge.patterns import *
from scbridge.patterns import PatternError
from support.servers import wait_until
from support.sound import *


@pytest.mark.parametrize(
    ("keys", "error", "message"),
    [
        ({"instrument": "saw_aprox"}, ValueError, "Did you mean 'saw_approx'"),
        ({"instrument": "reverb"}, ValueError, "is an effect"),
        ({"instrument": lambda phase: 0}, TypeError, "@sb.wavetable"),
        ({"instrument": "rpm", "beta": np.nan}, ValueError, "beta of rpm must be finite"),
        ({"pan": "left"}, TypeError, "pan of default must be a number"),
        ({"instrument": "saw_approx", "partials": 0}, ValueError, "from 1 to 256"),
    ],
)
def test_a_bad_key_is_named(keys, error, message):
    with pytest.raises(error, match=message):
        sb.render(Pbind(**keys), seconds=1)


def test_a_misspelt_control_is_pointed_out_once(caplog):
    sb.render(Pbind(instrument="saw_approx", detunefreq=3, _my_own_key=1, dur=0.1), seconds=1)
    assert len(caplog.records) == 1
    assert "Did you mean 'detuneFreq'?" in caplog.text


def test_an_instrument_named_only_at_the_last_moment_is_loaded_off_the_scheduler(
    bridge, listen, monkeypatch
):
    threads, load = [], stock.load

    def watched_load(*arguments):
        threads.append(threading.current_thread().name)
        return load(*arguments)

    monkeypatch.setattr(stock, "load", watched_load)
    name, heard = "fold", listen(bridge)
    Pbind(instrument=Pfunc(lambda: name), freq=300, gain=1, dur=60).play()
    wait_until(lambda: bridge.status().voices, 60)
    bridge.wait(0.5)
    assert pitch(heard()[-9600:, 0]) == pytest.approx(300, abs=0.1)
    assert threads and "scbridge-scheduler" not in threads


def test_an_instrument_named_inside_a_function_misses_no_note(bridge):
    def tune():
        for degree in range(3):
            yield {"instrument": "sine_sum", "degree": degree, "dur": 0.1}

    Prout(tune).play()
    assert "sine_sum" in stock.imported
    bridge.wait(0.3)
    assert (bridge.status().voices, bridge.status().dropped_notes) == (3, 0)


@pytest.mark.parametrize("keys", [{"instrument": "kick ~ hat"}, {"degree": "0 2 4"}])
def test_mini_notation_without_its_pmini_is_pointed_out(keys):
    with pytest.raises((ValueError, PatternError), match="use Pmini"):
        sb.render(Pbind(**keys), seconds=1)
