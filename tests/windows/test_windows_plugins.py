"""Native code in the embedded engine, in real time."""

import math
import os
from contextlib import closing

import numpy as np
import pytest

from scbridge.sc import launch, osc
from support.plugins import FAULT, large_synthdef, live_answer, sine_unit
from support.servers import wait_until

pytestmark = [pytest.mark.realtime, pytest.mark.wine]


def test_units_load_and_no_message_writes_outside_the_engines_folder(foreign_folder, speakers):
    with closing(launch.boot(engine="embedded")) as server:
        faults = []
        server.on_fault = lambda *fault: faults.append(fault)
        for name, gain in (("half", 0.5), ("quarter", 0.25)):
            server.load_plugin(name, sine_unit(name, server.native_target, gain))
            assert live_answer(server, name, 1.0) == pytest.approx(gain * math.sin(1))
        live_answer(server, "half", -1.0)
        assert wait_until(lambda: faults)[0] == ("half", FAULT)

        files, outside = server._engine.folder, foreign_folder / "outside.raw"
        buffer = server.empty_buffer(8)
        steps = [os.sep.join(["..", "..", outside.name]), f"../../{outside.name}"]
        paths = [outside, *steps, *(f"{files}{os.sep}{step}" for step in steps), files / "in.raw"]
        for path in paths:
            write = osc.message("/b_write", buffer, str(path), "raw", "float", -1, 0, 0)
            server._connection.send([osc.QUIET, write])
        wait_until((files / "in.raw").exists)
        assert not outside.exists()

        assert server._buffers._load_file(buffer, np.ones((4, 1), "float32"))
        server.load_synthdef("large", large_synthdef("large"))
