"""Asks an engine, in an empty render, which plugins it takes."""

import importlib.util
import os
import tempfile
from pathlib import Path

from scbridge.sc import osc
from scbridge.sc.engines.log import BOOT_SECONDS
from scbridge.sc.engines.plugin_setup import machines_to_try, with_loader
from scbridge.sc.engines.programs import Engine
from scbridge.sc.plugins import cache
from scbridge.sc.plugins.loader import source_stamp
from scbridge.sc.plugins.protocol import Greeting, greeting_in
from scbridge.sc.processes.child import Child

_answers: dict[object, Greeting | None] = {}


def offline_greeting(engine: Engine) -> Greeting | None:
    """What our loader says in this engine. It is asked again whenever the program has changed."""
    machines = machines_to_try(engine)
    key = "greeting", source_stamp(), engine.command, _program_stamp(engine)
    if key not in _answers:
        # What a script starts can change while the script does not.
        is_lasting = len(machines) == 1
        greeting = greeting_in(cache.stored(key)) if is_lasting else None
        if not greeting:
            greeting = next(filter(None, (_ask(engine, machine) for machine in machines)), None)
            if greeting and is_lasting:
                cache.store(key, str(greeting).encode())
        _answers[key] = greeting
    return _answers[key]


def _program_stamp(engine: Engine) -> tuple[int, int]:
    package = importlib.util.find_spec("nanosynth") if engine.name == "embedded" else None
    status = os.stat(package.origin if package and package.origin else engine.command[0])
    return status.st_size, status.st_mtime_ns


def _ask(engine: Engine, machine: str) -> Greeting | None:
    plugins = with_loader(engine, machine)
    with tempfile.TemporaryDirectory(prefix="scbridge-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "score.osc").write_bytes(osc.sized_bundles([(1, [osc.QUIET])]))
        command = engine.command_line({"-i": 0, "-o": 1, "-D": 0})
        command += ["-N", "score.osc", "_", "render.wav", "48000", "WAV", "float"]
        child = Child(
            command,
            env=plugins.environment,
            leftovers=plugins.leftovers,
            owner_folder=folder,
            cwd=folder,
        )
        try:
            child.wait(BOOT_SECONDS)
        finally:
            child.stop()
    return next(filter(None, map(greeting_in, child.lines)), None)
