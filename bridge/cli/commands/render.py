"""`scbridge render`."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from scbridge.audio import Audio
from scbridge.files.audio.writer import check_writable
from scbridge.offline import for_script
from scbridge.playback.recording.rendering import ENDLESS, LONGEST_UNTIMED, Rendering
from scbridge.progress import progress
from scbridge.scripting.ending import NOTHING_PLAYED, conclude
from scbridge.scripting.messages import interrupt_on_termination, say
from scbridge.scripting.script import CompiledScript, Script
from scbridge.timing.script_time import TimeIsUp


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Clipping is news about the sound, so it is told without a file and a line of ours."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for warning in caught:
        say(f"scbridge: {warning.message}")


def announce(path: Path, audio: Audio) -> None:
    print(f"Wrote {path} ({audio.seconds:.1f} s at {audio.sample_rate} Hz)")


def _score_untimed(script: Script, program: CompiledScript, rendering: Rendering) -> None:
    time = rendering.time
    time.limit = LONGEST_UNTIMED
    try:
        script.run(program)
        if rendering.has_input and not time.beat:
            rendering.play_input_to_its_end()
    except TimeIsUp:
        endless = [f"{script.name} still runs after {LONGEST_UNTIMED / 3600:g} hours. If it"]
    else:
        endless = conclude(rendering.sequencer, waited=time.beat > 0)
    if endless:
        raise ValueError(f"{endless[0]} {ENDLESS}: --seconds 60.")
    time.limit = math.inf


def run(script: Script, output: Path, *, seconds: float | None, **settings: Any) -> None:
    program = script.read()
    output = output.expanduser().absolute()  # the script may change the working directory
    check_writable(output)
    interrupt_on_termination()
    bridge, rendering = for_script(seconds=seconds, seed=script.seed, **settings)
    with script.hosted_by(bridge):
        with progress(f"Running {script.path.name}") as rendering.report, suppress(TimeIsUp):
            if seconds is None:
                _score_untimed(script, program, rendering)
            else:
                script.run(program)
        if not rendering.time.wanted:
            raise ValueError(NOTHING_PLAYED.format(script.name))
        with plain_warnings():
            announce(output, bridge.finish(output))
