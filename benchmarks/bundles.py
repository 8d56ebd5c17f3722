"""From a pattern to finished OSC bundles, beside sclang's asScore."""

from functools import partial

from harness import Row, best_seconds, show

from scbridge.offline import OfflineBridge
from scbridge.patterns import *
from support.sclang import run_sclang

NOTES = 20_000

# Each side plays its own `default`. asScore stops at lists of arguments; ours go on to bytes.
_PEER = rf"""
var pattern = Pbind(\degree, Pseq([0, 2, 4, 7], inf), \dur, 0.125,
    \amp, Pwhite(0.1, 0.2), \pan, 0.5);
2.collect {{ {{ pattern.asScore({NOTES} * 0.125) }}.bench(false) }}.minItem.postln;
"""


def score(instrument="default"):
    keys = {"degree": Pseq([0, 2, 4, 7], inf), "dur": 0.125, "amp": Pwhite(0.1, 0.2), "pan": 0.5}
    with OfflineBridge(seed=1) as bridge:
        bridge.play(Pbind(instrument=instrument, **keys))
        bridge.wait(NOTES * 0.125)


def rows():
    # In turns, so that a slow spell of the machine hits both sides. Each gets ten tries.
    peer, rates = 0, dict.fromkeys(["default", "rpm", "saw_approx"], 0)
    for _ in range(5):
        peer = max(peer, NOTES / float(run_sclang(_PEER).split()[-1]))
        for name, rate in rates.items():
            rates[name] = max(rate, NOTES / best_seconds(partial(score, name), repeats=2))
    for name, ours in rates.items():
        shown = f"{ours:,.0f} notes/s", f"sclang's asScore, {peer:,.0f}"
        target = 4 if name == "default" else None
        yield Row(f"Pattern to OSC bundles, `{name}`", *shown, ours / peer, target)


if __name__ == "__main__":
    show(rows())
