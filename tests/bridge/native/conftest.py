import numpy as np
import pytest

import scbridge as sb
from scbridge.patterns import Pbind, Pfin, Ppar


@pytest.fixture(params=[True, False], ids=["native", "streamed"])
def native(request):
    return request.param


@pytest.fixture
def side_by_side():
    """One render with a note for each dictionary of keys. Gives each note's pair of channels."""

    def render(notes, seconds=0.2, **options):
        plain = {"dur": seconds, "legato": 1, "amp": 1, "attk": 0}
        parts = [Pfin(1, Pbind(**{**plain, **keys}, out=2 * at)) for at, keys in enumerate(notes)]
        channels = 2 * len(parts)
        audio = sb.render(Ppar(parts), seconds=seconds, channels=channels, limiter=False, **options)
        return np.split(audio.samples, len(parts), axis=1)

    return render
