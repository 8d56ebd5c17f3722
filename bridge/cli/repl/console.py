"""Python's own console as the REPL, with history, and messages that leave the typed line alone."""

import builtins
import code
import ctypes
import linecache
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack, redirect_stdout, suppress
from types import CodeType, FrameType
from typing import Any

import platformdirs

from scbridge.cli.repl.footer import AboveFooter, Footer
from scbridge.cli.repl.performance_log import PerformanceLog
from scbridge.cli.repl.python_names import python_names
from scbridge.cli.repl.status_line import REFRESH_SECONDS, StatusLine
from scbridge.interactive.completion import complete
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
    def __init__(
        self,
        names: dict[str, Any],
        on_interrupt: Callable[[], None],
        status: StatusLine | None = None,
        log: PerformanceLog | None = None,
    ) -> None:
        super().__init__(names)
        self._names, self._on_interrupt = names, on_interrupt
        self._readline = _line_editor()
        self._history = platformdirs.user_state_path("scbridge") / "history"
        self._prompt: str | None = None  # while it is on the screen
        self._messages: deque[str] = deque()
        self._writing = threading.Lock()
        self._inputs = 1
        self._source, self._log = "", log
        self._is_drawing = False  # a signal handler can interrupt itself
        self._matches: list[str] = []
        self._status = status
        self._footer: Footer | None = None
        if status and self._readline:
            with suppress(OSError, ValueError):
                self._footer = Footer(self._readline, status.text)

    def run(self, banner: str) -> None:
        if readline := self._readline:
            readline.set_completer(self._complete)
            is_libedit = "libedit" in (readline.__doc__ or "")
            readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
            readline.set_history_length(_HISTORY_LINES)
            with suppress(OSError):
                readline.read_history_file(self._history)
            signal.signal(NUDGE, self._show_above_prompt)
        print(banner)
        try:
            with ExitStack() as stack:
                if self._footer:
                    stack.enter_context(redirect_stdout(AboveFooter(sys.stdout, self._footer)))
                    over = threading.Event()
                    stack.callback(over.set)
                    threading.Thread(target=self._refresh, args=[over], daemon=True).start()
                self._converse()
        finally:
            if readline:
                with suppress(OSError):
                    self._history.parent.mkdir(parents=True, exist_ok=True)
                    readline.write_history_file(self._history)

    def _refresh(self, over: threading.Event) -> None:
        while not over.wait(REFRESH_SECONDS):
            if self._prompt is not None:
                nudge_main_thread()

    def _complete(self, text: str, index: int) -> str | None:
        """readline asks for one match after another, each to take the place of `text`."""
        if index == 0:
            if self._footer:
                self._footer.erase()  # a list of the matches may take its place
            try:
                self._matches = self._matches_for(text)
            except KeyboardInterrupt:  # readline would swallow it, and loading a sound takes time
                self._matches, redraw = [], self._erase_line()
                self._on_interrupt()
                redraw()
        return self._matches[index] if index < len(self._matches) else None

    def _matches_for(self, text: str) -> list[str]:
        line, cursor = self._readline.get_line_buffer(), self._readline.get_endidx()
        if not line[:cursor].strip():
            return ["    "]
        before = "\n".join([*self.buffer, line[:cursor]])
        found = complete(before, line[cursor:], self._names)
        if text and not (found.words or found.in_string):
            return python_names(text, self._names)
        kept, start = before.removesuffix(found.typed), len(before) - len(text)
        return [(kept + word)[start:] for word in found.words]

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
        if self._status and self._footer:
            self._status.prepare()
        with self._writing:  # no prompt in the middle of a message
            self._prompt = prompt
        line = None
        try:
            return (line := input(prompt))
        finally:
            self._prompt = None
            if self._footer:
                self._footer.erase_after(prompt, line)

    def runsource(self, source: str, filename: str = "<input>", symbol: str = "single") -> bool:
        """Each input is a file of its own, so that a later error can quote its line."""
        filename = f"<input {self._inputs}>"
        linecache.cache[filename] = (len(source), None, source.splitlines(True), filename)
        self._source = source
        unfinished = super().runsource(source, filename, symbol)
        self._inputs += not unfinished
        return unfinished

    def showsyntaxerror(self, filename: str | None = None, **details: Any) -> None:
        """Not by way of `sys.excepthook`, which would list the frames of the console itself."""
        if error := sys.exception():
            say(short_traceback(error))
        if self._log:
            self._log.begin(self._source, self._source)
            self._log.end(SyntaxError())

    def runcode(self, code: CodeType) -> None:
        try:
            self._run_logged(code)
        except Exception as error:
            sys.last_type, sys.last_value = type(error), error
            sys.last_traceback = error.__traceback__  # for pdb.pm()
            say(short_traceback(error))

    def _run_logged(self, code: CodeType) -> None:
        if not self._log:
            exec(code, self._names)
            return
        last_result = vars(builtins).get("_")
        self._log.begin(self._source, self._source)
        try:
            exec(code, self._names)
        except BaseException as error:
            self._log.end(error)
            raise
        self._log.end(None, ["_"] * (vars(builtins).get("_") is not last_result))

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
        if self._prompt is None or self._is_drawing:
            return
        self._is_drawing = True
        try:
            if self._messages:
                if self._footer:
                    self._footer.erase()
                redraw = self._erase_line()
                self._flush()
                redraw()
            elif self._footer:
                self._footer.draw()
        finally:
            self._is_drawing = False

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
