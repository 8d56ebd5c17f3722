import pytest
import soundfile

import scbridge as sb
from scbridge import notices
from scbridge.patterns.core.environment import environment
from support.tools import require


@pytest.fixture(autouse=True)
def fresh_start():
    """No test sees the bridges, names or warnings of another."""
    yield
    for bridge in environment.opened(sb.Bridge):
        bridge.close()
    environment.forget_names()
    notices.forget()


@pytest.fixture
def bridge():
    """A live bridge on JACK's dummy driver, with time to spare on a busy machine."""
    require("jackd", "scsynth")
    with sb.boot(driver="dummy", latency=0.4) as booted:
        yield booted


@pytest.fixture
def listen(tmp_path):
    """`listen(bridge)` starts a recording, and gives a function that ends it with its samples."""

    def start(bridge):
        recording = bridge.record(tmp_path / "heard.wav")

        def heard():
            recording.stop()
            return soundfile.read(recording.path, dtype="float32")[0]

        return heard

    return start
