"""What the music makes of a Pdef that a second run of the file has yet to reach."""

import threading
from types import SimpleNamespace

import scbridge as sb
from scbridge.offline import OfflineBridge
from scbridge.patterns import Fx, Pbindef, Pdef
from scbridge.watch.definitions import DefinitionSync


def test_a_side_chain_is_called_undefined_only_once_its_source_is_gone(caplog):
    clock = SimpleNamespace(is_calling=True, floats=False)
    with OfflineBridge(current=True) as bridge:
        definitions = DefinitionSync(SimpleNamespace(lock=threading.RLock()), clock)
        with definitions.wrapping():
            Pbindef("beat", instrument="default").play()
            Pbindef("hum", instrument="default").play()
            Pdef("hum").effects = Fx("compressor", sidechain=Pdef("beat"))
            bridge.wait(1)

            definitions.open()
            Pdef("hum").sends = {sb.Bus("first"): 0.5}
            bridge.wait(1)
            assert "not defined" not in caplog.text

            Pbindef("hum", instrument="default")
            definitions.commit()
            Pdef("hum").sends = {sb.Bus("second"): 0.5}
            bridge.wait(1)
            assert "Pdef('beat') is not defined, so what listens" in caplog.text
