"""The manual's blocks and the examples that need a MIDI system, or Link and so a namespace."""

import re
from pathlib import Path

import pytest
import soundfile

from support.sound import note_starts

ROOT = Path(__file__).parents[3]
SCBRIDGE = ("-c", "from scbridge.cli.main import main; main()")


def test_every_block_of_the_pages_runs(off_the_network, rtmidi, tmp_path):
    page = (ROOT / "docs/studio.md").read_text() + (ROOT / "docs/reference/devices.md").read_text()
    script = tmp_path / "page.py"
    script.write_text("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)))
    done = off_the_network(script, cwd=tmp_path)
    assert re.search(r"```text\n(.*?)```", page, re.DOTALL)[1] in done.stdout
    assert "0 240" in done.stdout and "Error" not in done.stderr
    assert not re.search("is ignored|does nothing|Did you mean", done.stderr)


@pytest.mark.parametrize(
    "command", [["play", "--driver", "dummy", "--record"], ["render", "-o"]], ids=["play", "render"]
)
def test_the_link_example(off_the_network, tmp_path, command):
    verb, *options = command
    out = tmp_path / "link.wav"
    done = off_the_network(*SCBRIDGE, verb, ROOT / "examples/link.py", *options, out)
    assert "Link peers: 0, at 140 bpm" in done.stdout
    assert len(note_starts(soundfile.read(out)[0])) == 9
