import subprocess
import sys

import pytest

from scbridge.patterns import Pseq

ALONE = """
import sys
from scbridge.patterns import Pbind, Pseq
assert "matplotlib" not in sys.modules
melody = Pbind(degree=Pseq([0, 2, 4]))
assert len(melody.plot(sys.argv[1]).axes[0].patches) == 3
assert melody._repr_png_().startswith(b"\\x89PNG")
print(*(name for name in sys.modules if name.startswith("scbridge.") and ".patterns" not in name))
"""


def test_a_pattern_draws_itself_with_no_other_part_of_the_library(tmp_path):
    path = tmp_path / "roll.png"
    done = subprocess.run([sys.executable, "-c", ALONE, path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout.split() == [] and path.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("count", [0, 1.5, 100_001])
def test_a_count_that_cannot_be_drawn_is_refused(count):
    with pytest.raises(ValueError, match="count must be a whole number from 1 to 100000"):
        Pseq([1]).plot(count=count)
