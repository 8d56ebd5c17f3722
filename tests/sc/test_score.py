import tracemalloc

import numpy as np
import pytest
import soundfile

from scbridge.sc import osc, score
from scbridge.sc.engines.programs import embedded_engine, find_engine
from scbridge.sc.errors import LimitError, ServerError
from scbridge.sc.score import Score
from support.tools import has_ended, require


@pytest.fixture(params=["scsynth", "embedded"])
def new_score(request, closing, synthdefs):
    if request.param == "scsynth":
        require("scsynth")
    elif embedded_engine() is None:
        pytest.skip("nanosynth has no wheel for this machine")

    def new_score(sample_rate=48000):
        made = closing(Score(sample_rate, 1, request.param))
        made.load_synthdef("click", synthdefs.click)
        made.load_synthdef("peek", synthdefs.peek)
        return made

    return new_score


def render(made, seconds):
    return soundfile.read(made.render(seconds), dtype="float32")[0]


@pytest.mark.parametrize("rate", [44100, 48000])
def test_bundles_land_on_their_frames_in_any_order(new_score, play, rate):
    made = new_score(rate)
    frames = [0, 1, 63, 64, 65, 127, 128, 1023, 1024, rate, 64 * 1000, 64 * 1001 - 1]
    for frame in reversed(frames):
        play(made, (frame + 0.3) / rate)
    samples = render(made, 2)
    assert len(samples) >= 2 * rate
    assert np.flatnonzero(samples).tolist() == frames


def test_no_drift_in_a_long_score(new_score, play):
    made = new_score(44100)
    frames = [64 * 600_000 + step for step in (0, 63, 1024, 2047)]
    for frame in frames:
        play(made, frame / 44100)
    path = made.render(frames[-1] / 44100 + 0.1)
    tail = soundfile.read(path, start=frames[0] - 100)[0]
    assert (np.flatnonzero(tail) + frames[0] - 100).tolist() == frames


def test_buffers_load_stream_and_free_in_time(new_score, play):
    made = new_score()
    small = made.load_buffer(np.full(8, 0.25, np.float32))
    large = made.load_buffer(np.full(100_000, 0.125, np.float32))
    play(made, 0.0, "peek", small)
    play(made, 0.1, "peek", large)
    made.stream(0.2, small, 0, np.full(4, 0.75, np.float32), 4)
    play(made, 0.2, "peek", small)
    made.flush(0.3)
    made.free_buffer(small)
    play(made, 0.3, "peek", made.load_buffer(np.full(8, 0.5, np.float32)))
    samples = render(made, 0.4)
    assert samples[samples != 0].tolist() == [0.25, 0.125, 0.75, 0.5]


def test_a_failure_raises_with_the_engines_reason(new_score, play):
    made = new_score()
    play(made, 0.1, "missing")
    with pytest.raises(ServerError, match="missing not found"):
        made.render(1)


def test_a_limit_names_its_flag(new_score, synthdefs, monkeypatch):
    monkeypatch.setitem(score._FLAGS, "-w", 16)
    made = new_score()
    made.load_synthdef("wide40", synthdefs.wide(40))
    with pytest.raises(LimitError, match="-w"):
        made.render(0.1)


def test_quiet_messages_are_no_failure_and_close_cleans_up(new_score):
    made, progress = new_score(), []
    made.send(0.0, [osc.QUIET, osc.message("/n_free", 12345)])
    path = made.render(0.1, progress.append)
    assert progress[-1] == 1
    made.close()
    assert not path.parent.exists()


def test_an_interrupt_ends_the_engine(new_score, monkeypatch):
    children, start = [], score.Child
    monkeypatch.setattr(
        score, "Child", lambda *a, **k: children.append(start(*a, **k)) or children[0]
    )

    def interrupt(done):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        new_score().render(50_000, interrupt)
    assert has_ended(children[0].pid)


def test_memory_stays_flat_when_flushed(closing, play):
    made = closing(Score(48000))
    tracemalloc.start()
    for index in range(5000):
        made.nodes.give_back(play(made, index * 0.1))
        made.flush(index * 0.1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200_000


def test_engine_names(monkeypatch):
    require("scsynth")
    assert find_engine(find_engine("scsynth").command[0]).name == "scsynth"
    monkeypatch.setenv("SCBRIDGE_ENGINE", "no-such-engine")
    with pytest.raises(ValueError, match="no-such-engine"):
        find_engine(None)
