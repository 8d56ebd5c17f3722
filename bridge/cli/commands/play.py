"""`scbridge play`."""

import math
import time
from contextlib import suppress
from pathlib import Path

from scbridge.bridge import stems_folder
from scbridge.checks import number
from scbridge.cli.target import ServerTarget
from scbridge.devices.device import open_inputs
from scbridge.live import session_of, sessions
from scbridge.scripting.ending import NOTHING_PLAYED, POLL_SECONDS, conclude, play_out
from scbridge.scripting.messages import interrupt_on_termination, say
from scbridge.scripting.runner import ScriptRunner
from scbridge.scripting.script import CompiledScript, Script


def _play_once(runner: ScriptRunner, program: CompiledScript) -> None:
    scheduler, clock = runner.scheduler, runner.clock
    timed, endless = scheduler.seconds < math.inf, []

    def end() -> None:
        if not timed:
            for session in sessions():  # a script may connect to more servers
                endless.extend(conclude(session.sequencer, waited=clock.beat > 0))
            if not clock.beat:
                endless.extend(open_inputs())
            if not (scheduler.wanted or endless):
                raise ValueError(NOTHING_PLAYED.format(runner.script.name))

    runner.preload(program)
    runner.run(program, then=end)
    if timed or endless:
        with suppress(*[KeyboardInterrupt] if endless else []):
            if endless:
                say("Playing until Ctrl-C.")
            while not scheduler.is_over:
                time.sleep(POLL_SECONDS)
    else:
        for session in sessions():
            play_out(session)


def run(
    script: Script,
    target: ServerTarget,
    *,
    seconds: float | None,
    record: Path | None,
    watch: bool,
    stems: Path | None = None,
) -> None:
    limit = math.inf if seconds is None else number(seconds, "--seconds", above=0)
    program = None
    with suppress(*[SyntaxError] if watch else []):  # there, it is shown and can be mended
        program = script.read()
    if stems and not record:
        raise ValueError("--stems are parts of a recording, so give --record FILE too.")
    stems = stems_folder(stems)
    if record is not None:
        from scbridge.files.audio.writer import check_writable

        record = record.expanduser().absolute()
        check_writable(record)
    interrupt_on_termination()
    bridge = target.open(script.seed)
    runner = ScriptRunner(script, bridge, record, stems)
    try:
        with script.hosted_by(bridge), runner:
            runner.scheduler.seconds = limit
            if watch or program is None:
                from scbridge.watch.watcher import Watcher

                with suppress(KeyboardInterrupt):
                    Watcher(runner).run()
            else:
                _play_once(runner, program)
    finally:
        if runner.recording:
            print(f"Wrote {record}")
    # A pattern that fails does not stop the others, but it does decide the exit code.
    if session_of(bridge).sequencer.failures and not watch:
        raise SystemExit(1)
