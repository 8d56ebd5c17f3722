"""What a second run of a file gets from calls that the core would repeat or refuse."""

import pytest

import scbridge as sb
from scbridge.live import connect
from scbridge.offline import OfflineBridge
from scbridge.patterns.core.environment import environment
from scbridge.watch.bridges import reusing_bridges


def test_a_recording_under_way_is_given_again_only_while_watching(tmp_path):
    with OfflineBridge() as bridge:
        with reusing_bridges():
            recording = bridge.record(tmp_path / "a.wav")
            assert bridge.record(path=str(tmp_path / "a.wav")) is recording
            with pytest.raises(sb.BridgeError, match="Already recording"):
                bridge.record(tmp_path / "b.wav")
        with pytest.raises(sb.BridgeError, match="Already recording"):
            bridge.record(tmp_path / "a.wav")


def test_a_connection_is_given_again_until_it_is_closed():
    def to_a_render(proceed, *address, **options):
        return OfflineBridge(current=True)

    with environment.wrapping(connect, to_a_render), reusing_bridges():
        first = sb.connect("127.0.0.1")
        assert sb.connect(host="127.0.0.1", port=57110, seed=1) is first
        assert sb.connect("127.0.0.1", 57111) is not first
        first.close()
        assert sb.connect("127.0.0.1") is not first
