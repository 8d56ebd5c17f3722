"""`scbridge play --watch`: the file runs again at each save."""

import math
import sys
import threading
from pathlib import Path

import watchfiles

from scbridge.patterns.core.beats import BAR
from scbridge.scripting.ending import POLL_SECONDS
from scbridge.scripting.messages import explain, say
from scbridge.scripting.runner import ScriptRunner
from scbridge.scripting.script import CompiledScript
from scbridge.watch.bridges import reusing_bridges
from scbridge.watch.definitions import DefinitionSync
from scbridge.watch.mixes import MixSync
from scbridge.watch.players import PlayerSync

_QUIET_MILLISECONDS = 50  # an editor's several steps count as one save


class Watcher:
    def __init__(self, runner: ScriptRunner) -> None:
        self._runner, self._scheduler = runner, runner.scheduler
        self._script = runner.script
        self._players = PlayerSync(runner.bridge, runner.clock)
        self._definitions = DefinitionSync(self._scheduler, runner.clock)
        self._mixes = MixSync(runner.clock)
        self._next: CompiledScript | None = None
        self._began = self._modules_changed = False
        self._libraries = set(sys.modules)
        self._saved, self._over = threading.Event(), threading.Event()
        runner.on_begin = self._on_begin

    def run(self) -> None:
        # Cached bytecode is dated to the second, and would hide a quick second save of a module.
        sys.dont_write_bytecode = True
        watcher = threading.Thread(target=self._watch, name="scbridge-watch", daemon=True)
        watcher.start()
        try:
            with (
                reusing_bridges(),
                self._players.wrapping(),
                self._definitions.wrapping(),
                self._mixes.wrapping(),
            ):
                self._run_each_save()
        finally:
            self._over.set()
            watcher.join()

    def _run_each_save(self) -> None:
        unfinished: CompiledScript | None = None  # the last good run, if a save cut it short
        while not self._scheduler.is_over:
            if not self._saved.wait(POLL_SECONDS):
                continue
            with self._scheduler.lock:
                self._saved.clear()
                program, self._runner.clock.ends = self._next, math.inf
            assert program is not None
            abandoned = self._attempt(program)
            if self._began:
                unfinished = program if abandoned else None
            elif unfinished and not abandoned and not self._saved.is_set():
                say("The last good version takes over.")
                unfinished = unfinished if self._attempt(unfinished) else None

    def _attempt(self, program: CompiledScript) -> bool:
        """Whether it was still running when another save came."""
        if self._modules_changed or self._players.played_on_import or self._mixes.set_on_import:
            self._modules_changed = False
            for name in self._own_modules():
                del sys.modules[name]
        self._began = False
        self._players.open()
        self._definitions.open()
        self._mixes.open()
        try:
            return not self._runner.run(program)
        except (Exception, SystemExit) as error:
            self._complain(error)
            return False
        finally:
            self._definitions.cancel()
            self._players.cancel()

    def _on_begin(self, beat: float) -> None:
        self._players.commit(beat)
        self._definitions.commit()
        self._mixes.commit()
        self._began = True
        say(f"{self._script.name} plays from bar {beat // BAR + 1:.0f}.")

    def _complain(self, error: BaseException) -> None:
        outcome = "The music goes on." if self._scheduler.running else "Mend it and save."
        say(f"{explain(error)}\n{outcome}")

    def _own_modules(self) -> dict[str, Path]:
        """Those beside the script that it has imported."""
        files = {
            name: Path(str(vars(module).get("__file__")))
            for name, module in sys.modules.copy().items()
            if name not in self._libraries and hasattr(module, "__dict__")
        }
        return {
            name: file for name, file in files.items() if file.parent == self._script.path.parent
        }

    def _watch(self) -> None:
        path = self._script.path
        # The folder and not the file, which an editor replaces when it saves.
        changes = watchfiles.watch(
            path.parent,
            watch_filter=lambda change, file: file == str(path) or file.endswith(".py"),
            recursive=False,
            step=_QUIET_MILLISECONDS,
            stop_event=self._over,
            rust_timeout=_QUIET_MILLISECONDS,
            yield_on_timeout=True,
        )
        try:
            next(changes, None)  # from here on no save is missed
            say(f"Watching {self._script.name}. Each save plays from the next bar; Ctrl-C ends.")
            self._load()
            for batch in filter(None, changes):
                files = {Path(file) for _, file in batch}
                in_modules = not files.isdisjoint(self._own_modules().values())
                self._modules_changed |= in_modules
                # After an error, the module to be mended may not have been imported.
                if (path in files or in_modules or not self._began) and path.exists():
                    self._load()
        except (OSError, RuntimeError) as error:
            say(f"scbridge: Cannot watch {path.parent}: {error}. Set WATCHFILES_FORCE_POLLING=1.")
            self._load()

    def _load(self) -> None:
        """The run under way goes on until the new one is known to compile and has its sounds."""
        try:
            program = self._script.read()
            self._runner.preload(program)
        except Exception as error:
            self._complain(error)
            return
        with self._scheduler.lock:
            self._next = program
            self._runner.abandon()
            self._saved.set()
