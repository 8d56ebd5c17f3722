import sys
from contextlib import ExitStack
from functools import partial

import pytest

import scbridge as sb
from scbridge.patterns.core.environment import environment
from scbridge.sc.audio.alsa_cards import card_devices
from scbridge.sc.engines.programs import embedded_engine
from support.desktop import Desktop, PipeWire, PulseAudio

DESKTOPS = {
    "pipewire": partial(PipeWire, scsynth=False),
    "pulseaudio": partial(PulseAudio, scsynth=False),
    "scsynth and pipewire-jack": partial(PipeWire, jack=True),
    "scsynth and pipewire": PipeWire,
    "scsynth and pulseaudio": PulseAudio,
    "pipewire-pulse": partial(PipeWire, alsa=False, scsynth=False),
    "no sound": Desktop,
}


@pytest.fixture
def desktop(request, monkeypatch):
    """The desktop that the parameter names, as the one that this process runs on."""
    if sys.platform != "linux" or not embedded_engine():
        pytest.skip("needs Linux and the embedded engine")
    if request.param == "no sound" and card_devices().outputs:
        pytest.skip("this machine has a sound card")
    with ExitStack() as stack:
        started = stack.enter_context(DESKTOPS[request.param]())
        for name in ("SCBRIDGE_ENGINE", "SC_JACK_DEFAULT_OUTPUTS", "PIPEWIRE_REMOTE"):
            monkeypatch.delenv(name, raising=False)
        for name, value in started.env.items():
            monkeypatch.setenv(name, value)
        yield started
        for bridge in environment.opened(sb.Bridge):
            bridge.close()
