import pytest
import soundfile

import scbridge as sb
from scbridge import active, notices
from scbridge.patterns.players.definitions import forget_definitions
from scbridge.sounds import registry
from support.tools import require


@pytest.fixture(autouse=True)
def fresh_start():
    """No test sees the bridges, names or warnings of another."""
    yield
    active.script_bridge = None
    for bridge in list(active.open_bridges):
        bridge.close()
    forget_definitions()
    sb.Ndef._all.clear()
    registry.known.clear()
    registry.named_after_files.clear()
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
