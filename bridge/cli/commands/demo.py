"""`scbridge demo`."""

import os
import tempfile
from pathlib import Path

import scbridge as sb
from scbridge.cli.commands.demo_melody import MELODY
from scbridge.cli.commands.render import announce, plain_warnings
from scbridge.cli.target import ServerTarget
from scbridge.live import session_of
from scbridge.patterns import Pfindur
from scbridge.progress import progress
from scbridge.sc.errors import NoSoundDevice
from scbridge.scripting.ending import play_out
from scbridge.scripting.messages import say

_PIECE = Pfindur(10, MELODY)  # its last note rings for some seconds more
_SEED = 0
_FILE = "scbridge-demo.wav"


def _render(path: Path, target: ServerTarget) -> sb.Audio:
    with plain_warnings():
        audio = sb.render(_PIECE, path, seed=_SEED, engine=target.engine)
    announce(path, audio)
    return audio


def _render_with_picture(target: ServerTarget) -> None:
    folder = Path.cwd() if os.access(".", os.W_OK) else Path(tempfile.mkdtemp(prefix="scbridge-"))
    sound = folder / _FILE
    audio, picture = _render(sound, target), sound.with_suffix(".png")
    with progress("Drawing"):
        audio.plot(picture)
    print(f"Wrote {picture} (its spectrogram)")


def run(output: Path | None, target: ServerTarget) -> None:
    if output is not None:
        _render(output.expanduser().absolute(), target)
        return
    try:
        bridge = target.open(_SEED)
    except NoSoundDevice as error:
        say(f"{error.cause}\nFor now the melody goes into a file.")
        _render_with_picture(target)
        return
    with bridge:
        bridge.play(_PIECE)
        say(f"Playing the melody on {bridge.status().output}.\nNext, try `scbridge live`.")
        play_out(session_of(bridge))
