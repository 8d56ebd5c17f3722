from contextlib import ExitStack, closing

import pytest

from scbridge.sc import launch
from scbridge.sc.engines.programs import embedded_engine
from support.desktop import PulseAudio
from support.tools import require

_ENGINES = ("scsynth", "supernova", "embedded")


@pytest.fixture(params=[pytest.param(name, marks=pytest.mark.realtime) for name in _ENGINES])
def running(request, monkeypatch):
    """Each engine in turn, in real time."""
    engine, driver = request.param, None
    with ExitStack() as stack:
        if engine != "embedded":
            require(engine, "jackd")
            driver = "dummy"
        elif not embedded_engine():
            pytest.skip("the embedded engine has no wheel for this machine")
        else:
            for name, value in stack.enter_context(PulseAudio(scsynth=False)).env.items():
                monkeypatch.setenv(name, value)
        yield stack.enter_context(closing(launch.boot(engine=engine, driver=driver)))
