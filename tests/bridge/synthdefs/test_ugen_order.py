from functools import cache

import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import *
from scbridge.sc import score
from scbridge.sounds import additive_graph
from scbridge.synthdefs import definition
from scbridge.synthdefs.ugen_order import fixed_first, like_with_like
from support.sound import rms

KEYS = {"freq": Pseq([100, 133]), "rel": 0.5, "dur": 0.2, "cutoff": 9000}
KINDS_OF_NOTE = {
    "detuned": Pbind(instrument="saw_approx", **KEYS),
    "pure": Pbind(instrument="saw_approx", detune=0, **KEYS),
    "movable": Pmono("saw_approx", **KEYS),
}


def render_in_order(order, pattern):
    """The samples, and the SynthDefs that were compiled for them."""
    compiled = []

    def never_cached(key, compile_now):
        compiled.append(compile_now())
        return compiled[-1]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(definition, "cached", never_cached)
        patch.setattr(additive_graph, "like_with_like", order)
        afresh = cache(additive_graph.band_definition.__wrapped__)
        patch.setattr(additive_graph, "band_definition", afresh)
        samples = sb.render(pattern, seed=1, native=False).samples
    return samples, {data for data in compiled if b"band" in data[:20]}


@pytest.mark.parametrize("kind", KINDS_OF_NOTE)
def test_the_order_of_a_band_changes_no_sample(kind):
    plain, plain_bands = render_in_order(fixed_first, KINDS_OF_NOTE[kind])
    grouped, grouped_bands = render_in_order(like_with_like, KINDS_OF_NOTE[kind])
    assert len(grouped_bands) == 2
    assert grouped_bands.isdisjoint(plain_bands)
    assert rms(plain) > 0.005
    assert np.array_equal(grouped, plain)


@pytest.mark.parametrize("kind", KINDS_OF_NOTE)
def test_the_widest_band_fits_the_wires_of_a_stock_server(kind, monkeypatch):
    pattern = Pbindf(KINDS_OF_NOTE[kind], partials=68)  # the last 32 are one band
    roomy = sb.render(pattern, seed=1, native=False).samples
    monkeypatch.setitem(score._FLAGS, "-w", 64)
    assert np.array_equal(sb.render(pattern, seed=1, native=False).samples, roomy)
