"""Names that our dependencies do not promise to keep may go. numba's cache has its own tests."""

import subprocess
import sys

PIECE = """
import math
import scbridge as sb
from scbridge.patterns import *

@sb.wavetable
def wave(phase):
    return math.sin(math.tau * phase)

sound = sb.render(Pbind(instrument=Pseq([wave, "rpm"]))).samples
print(float(abs(sound).sum()))
try:
    @sb.wavetable
    def wrong(phase):
        return phase + "a"
    sb.render(Pbind(instrument=Pseq([wrong])))
except sb.BridgeError as error:
    print(str(error).splitlines()[1])
"""
# numba reads `ir.Loc` and `binding.ffi` itself, so they are hidden from scbridge alone.
REMOVALS = """
import sys, types
import llvmlite.binding, numba.core.ir, supriya.ugens.core, supriya.ugens.osc

def hide(module, *names):
    class Without(types.ModuleType):
        def __getattribute__(self, name):
            if name in names and sys._getframe(1).f_globals["__name__"].startswith("scbridge"):
                raise AttributeError(name)
            return super().__getattribute__(name)
    module.__class__ = Without

hide(numba.core.ir, "Loc")
hide(llvmlite.binding, "ffi")
hide(supriya.ugens.core, "UGen", "param", "ugen")
hide(supriya.ugens.osc, "Osc")
"""


def test_the_sound_and_the_errors_are_the_same_without_them(tmp_path, monkeypatch):
    def run(name, first):
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / name))  # so that SynthDefs are built
        script = f"{first}\nexec({PIECE!r})"
        return subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()

    level, place = run("without", REMOVALS)
    assert float(level) > 100 and "line 15" in place
    assert [level, place] == run("with", "")
