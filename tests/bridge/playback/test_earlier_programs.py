"""Names and keys that have gained a meaning still serve the programs that had their own use."""

import multiprocessing

import numpy as np
import pytest

import scbridge as sb
from scbridge import patterns
from scbridge.offline import OfflineBridge
from scbridge.patterns import *

PHRASE = {"degree": Pseq([0, 2]), "dur": 0.1}


def test_keys_of_the_users_own_reach_their_functions_and_nothing_else(caplog):
    def pan(event):
        assert event["group"] in ("drums", 7)
        return event["shape"](0.5) + event["callback"](0.25) + event["finish"](-0.5)

    halve = dict.fromkeys(("shape", "callback", "finish"), lambda x: x / 2)
    own = Pbind(**PHRASE, **halve, group=Pseq(["drums", 7]), pan=Pfunc(pan))
    assert np.array_equal(sb.render(own).samples, sb.render(Pbind(**PHRASE, pan=0.125)).samples)
    assert not caplog.records
    # Without a bridge, nothing says which keys an instrument of this name reads.
    named = notes(Pbindf(own, instrument="rpm"))
    assert [note.event["callback"](1) for note in named] == [0.5, 0.5]


@pytest.mark.parametrize(
    ("keys", "advice"), [({"group": 1005}, "sb.Group()"), ({"callback": lambda: 1}, "Pcollect")]
)
def test_such_a_key_that_nothing_reads_draws_a_warning(keys, advice, caplog):
    with OfflineBridge() as bridge:
        bridge.play(Pbind(**PHRASE, **keys))
        bridge.wait(1)
        with pytest.raises((TypeError, ValueError), match=next(iter(keys))):
            bridge.note(**keys)
    [warning] = caplog.records
    assert advice in warning.getMessage()


def test_a_star_import_leaves_the_programs_names_alone():
    names = {"Array": multiprocessing.Array, "midicps": abs, "Scale": abs}
    exec("from scbridge.patterns import *", names)
    assert names["Array"] is multiprocessing.Array and names["midicps"] is abs
    assert names["Scale"] is patterns.Scale and names["cpsmidi"] is patterns.cpsmidi


def test_attributes_may_have_the_names_of_methods():
    class Twice(Pseq):
        def __init__(self, items):
            super().__init__(items, 2)
            self.repeat = self.keep = self._make = 2

    assert list(Twice([1]).loop().fin(3)) == [1, 1, 1]
    phrase = Pbind(**PHRASE)
    with pytest.warns(match="Setting stretch does nothing"):
        phrase.stretch = 2
    assert phrase.stretch == 2
