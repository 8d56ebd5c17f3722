"""Running the same code again changes nothing."""

from scbridge.patterns import *
from scbridge.patterns.proxies.equality import same

SCRIPT = """
from scbridge.patterns import *
STEP = {step}
def scaled(n):
    return n * STEP
Pdef("a", Pbind(n=Pcollect(lambda n: scaled(n), Pseries()), scale=Scale.minor("just"))).play()
Pbindef("b", m=Pseries(), amp={step} / 10).play()
"""


def test_running_a_file_again_disturbs_only_what_changed(output):
    exec(SCRIPT.format(step=1), {})
    output.run_to(1)
    exec("\n\n" + SCRIPT.format(step=1), {})
    output.run_to(5)
    exec(SCRIPT.format(step=2), {})
    output.run_to(10)
    assert [n for _, n in output.heard()] == [*range(8), 0, 2]
    assert [m for _, m in output.heard("m")] == [*range(10)]


def test_same_tells_what_would_sound_different():
    def closure(value):
        return Pfunc(lambda: value)

    assert same(closure([1, Rest()]), closure([1, Rest()]))
    assert not same(closure(1), closure(2))
    assert not same(Pwhite(0, 1), Pwhite(0.0, 1.0))
    assert not same(Pseq([1]), Pser([1]))
    assert not same(Pdef("a"), Pdef("b"))
    assert not same(Pbind(a=1, b=2), Pbind(b=2, a=1))
