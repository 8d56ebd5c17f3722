"""Windows' rule that a MIDI port is open only once, on a stand-in for python-rtmidi.

Neither Wine nor a build machine has a MIDI port, so the real WinMM is not reached here.
"""

import sys
from collections import deque
from types import SimpleNamespace

import pytest

import scbridge as sb
from scbridge.patterns.core.handles import unwrap
from scbridge.sc.errors import BridgeError
from support.servers import wait_until

WINMM, NAME = 4, "USB Keys 0"


class RtMidiError(Exception):
    pass


@pytest.fixture
def cable(monkeypatch):
    """One port. `.holder` has it open, and `.messages` are on their way in or out."""
    cable = SimpleNamespace(holder=None, openings=0, messages=deque())

    class Client:
        def __init__(self, *options):
            pass

        def get_ports(self):
            return [NAME]

        def open_port(self, index, name):
            if cable.holder:
                raise RtMidiError("error creating Windows MM MIDI port.")
            cable.holder, cable.openings = self, cable.openings + 1

        def close_port(self):
            if cable.holder is self:
                cable.holder = None

        def delete(self):
            pass

        def send_message(self, message):
            if cable.holder is self:
                cable.messages.append(message)

        def get_message(self):
            return (
                (cable.messages.popleft(), 0) if cable.holder is self and cable.messages else None
            )

    rtmidi = SimpleNamespace(
        MidiIn=Client, MidiOut=Client, RtMidiError=RtMidiError, get_compiled_api=lambda: [WINMM]
    )
    vars(rtmidi).update(API_LINUX_ALSA=2, API_UNIX_JACK=3, API_WINDOWS_MM=WINMM, API_RTMIDI_DUMMY=5)
    monkeypatch.setitem(sys.modules, "rtmidi", rtmidi)
    return cable


def test_asking_again_for_an_output_connects_it_anew(cable):
    with sb.midi_out("USB") as synth:
        assert sb.midi_out("USB") is synth
        unwrap(synth).write(0x90, 60, 100)
        assert (cable.openings, list(cable.messages)) == (2, [(0x90, 60, 100)])
    assert cable.holder is None
    assert sb.midi_out("USB") is not synth


def test_asking_again_for_an_input_connects_it_anew(cable):
    keys = sb.midi_in("USB")
    knob = keys.cc(7, 0, 127)
    assert sb.midi_in("USB") is keys
    cable.messages.append([0xB0, 7, 99])
    wait_until(lambda: next(iter(knob)) == 99)
    assert cable.openings == 2


def test_a_port_that_another_program_holds_is_explained(cable):
    cable.holder = "a sequencer"
    with pytest.raises(BridgeError, match="one program at a time: close"):
        sb.midi_out("USB")


def test_a_virtual_port_is_refused_with_the_way_round(cable):
    with pytest.raises(BridgeError, match="loopMIDI"):
        sb.midi_out("Mine", virtual=True)
