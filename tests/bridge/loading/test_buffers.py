from itertools import product

import numpy as np
import pytest
from supriya import ugens

import scbridge as sb
from scbridge.patterns import *
from support.sound import *


def test_uploads_of_any_real_type_come_back_bit_exact(bridge):
    for dtype, shape in product([float, np.float16, np.int16, bool], [(1,), (5000,), (3001, 3)]):
        array = np.random.default_rng(0).uniform(0, 100, shape).astype(dtype)
        read = bridge.upload(array).read()
        assert (read.shape, read.tobytes()) == (shape, array.astype(np.float32).tobytes())


def test_a_freed_buffer_says_so_and_leaves_others_whole(bridge):
    kept, passing = bridge.upload([1, 2, 3]), bridge.upload([0.5])
    passing.free()
    passing.free()
    assert bridge.upload([4]).id != kept.id
    assert kept.read().tolist() == [1, 2, 3]
    with pytest.raises(sb.BridgeError, match="freed"):
        passing.read()


def test_bad_uploads_are_refused(bridge):
    for array, error, message in [
        ([0, np.nan], ValueError, "nan at index 1"),
        ([[0, 0], [np.inf, 0]], ValueError, "inf at index 1, 0"),
        ([1e300], ValueError, "beyond float32"),
        ([], ValueError, "empty"),
        ([1j], TypeError, "real numbers"),
        (np.zeros((2, 9000)), ValueError, "transpose"),
        (np.broadcast_to(0.0, (96_000 * 601, 2)), ValueError, "10 minutes of stereo"),
    ]:
        with pytest.raises(error, match=message):
            bridge.upload(array)
    assert bridge.status().buffers == 0


def test_an_uploaded_buffer_is_a_value_for_a_synthdef():
    with ugens.SynthDefBuilder(buf=0) as builder:
        ugens.Out.ar(bus=0, source=ugens.PlayBuf.ar(buffer_id=builder["buf"], done_action=2))
    ramp = np.linspace(0, 1, 1000, dtype=np.float32)

    def script(bridge):
        bridge.play(Pbind(instrument=bridge.add(builder.build()), buf=Pseq([bridge.upload(ramp)])))

    assert np.array_equal(scripted(script, 0.1)[:990, 0], ramp[:990])
