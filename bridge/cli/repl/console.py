"""Python's own console as the REPL, with history, and messages that leave the typed line alone."""

import code
import ctypes
import linecache
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from types import CodeType, FrameType
from typing import Any

import platformdirs

from scbridge.patterns.core.errors import short_traceback
from scbridge.scripting.interruption import NUDGE, nudge_main_thread
from scbridge.scripting.messages import say

_HISTORY_LINES = 2000
_NUDGE_SECONDS = 0.02


def _line_editor() -> Any:
    """The readline module, where there is one and a terminal for it."""
    with suppress(ImportError):
        if sys.stdin.isatty() and sys.stdout.isatty():
            import readline

            return readline
    return None


class Console(code.InteractiveConsole):
    def __init__(self, names: dict[str, Any], on_interrupt: Callable[[], None]) -> None:
        super().__init__(names)
        self._names, self._on_interrupt = names, on_interrupt
        self._readline = _line_editor()
        self._history = platformdirs.user_state_path("scbridge") / "history"
        self._prompt: str | None = None  # while it is on the screen
        self._messages: deque[str] = deque()
        self._writing = threading.Lock()
        self._inputs = 1

    def run(self, banner: str) -> None:
        if readline := self._readline:
            import rlcompleter

            readline.set_completer(rlcompleter.Completer(self._names).complete)
            is_libedit = "libedit" in (readline.__doc__ or "")
            readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
            readline.set_history_length(_HISTORY_LINES)
            with suppress(OSError):
                readline.read_history_file(self._history)
            signal.signal(NUDGE, self._show_above_prompt)
        print(banner)
        try:
            self._converse()
        finally:
            if readline:
                with suppress(OSError):
                    self._history.parent.mkdir(parents=True, exist_ok=True)
                    readline.write_history_file(self._history)

    def _converse(self) -> None:
        unfinished = False
        while True:
            try:
                unfinished = self.push(self.raw_input("... " if unfinished else ">>> "))
            except EOFError:
                print()
                return
            except KeyboardInterrupt:
                print()
                self.resetbuffer()
                unfinished = False
                with suppress(KeyboardInterrupt):  # an impatient second one
                    self._on_interrupt()

    def raw_input(self, prompt: str = "") -> str:
        with self._writing:  # no prompt in the middle of a message
            self._prompt = prompt
        try:
            return input(prompt)
        finally:
            self._prompt = None

    def runsource(self, source: str, filename: str = "<input>", symbol: str = "single") -> bool:
        """Each input is a file of its own, so that a later error can quote its line."""
        filename = f"<input {self._inputs}>"
        linecache.cache[filename] = (len(source), None, source.splitlines(True), filename)
        unfinished = super().runsource(source, filename, symbol)
        self._inputs += not unfinished
        return unfinished

    def runcode(self, code: CodeType) -> None:
        try:
            exec(code, self._names)
        except Exception as error:
            sys.last_type, sys.last_value = type(error), error
            sys.last_traceback = error.__traceback__  # for pdb.pm()
            say(short_traceback(error))

    def show(self, message: str) -> None:
        """For a thread other than the main one, though only that may touch the line editor."""
        self._messages.append(message)
        # More than once, since a signal that comes just before the editor sleeps does not wake it.
        while self._messages:
            with self._writing:
                if self._prompt is None or not self._readline:
                    self._flush()
                    return
            nudge_main_thread()
            time.sleep(_NUDGE_SECONDS)

    def _flush(self) -> None:
        with suppress(IndexError):
            while True:
                say(self._messages.popleft())

    def _show_above_prompt(self, number: int, frame: FrameType | None) -> None:
        if self._messages and self._prompt is not None:
            redraw = self._erase_line()
            self._flush()
            redraw()

    def _erase_line(self) -> Callable[[], object]:
        """Returns the call that draws it again."""
        try:
            # GNU readline knows about wrapped lines and the cursor; Python just doesn't offer this.
            library = ctypes.CDLL(getattr(self._readline, "__file__", None))
            redraw: Callable[[], object] = library.rl_forced_update_display
            library.rl_clear_visible_line()
            library.fflush(None)
        except (OSError, AttributeError):
            print("\r\x1b[K", end="", flush=True)
            line = f"{self._prompt}{self._readline.get_line_buffer()}"
            return lambda: print(line, end="", flush=True)
        return redraw
