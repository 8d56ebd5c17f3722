"""A line under the one that GNU readline is editing.

It sets no mode and no scrolling region, so a process that is killed leaves nothing to undo.
"""

import ctypes
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TextIO

from rich.cells import cell_len

_SAVE, _RESTORE = "\x1b7", "\x1b8"
_DOWN = "\x1bD"  # which scrolls at the bottom of the screen, and keeps the column
_ERASE_BELOW = "\x1b[J"
_READING = 0x4  # RL_STATE_TERMPREPPED
_COMPLETING = 0x4000  # RL_STATE_COMPLETING: it may be listing words, or asking whether to


def can_draw() -> bool:
    is_terminal = sys.stdin.isatty() and sys.stdout.isatty()
    return is_terminal and os.environ.get("TERM", "").lower() not in ("dumb", "unknown", "emacs")


def _cell_after(text: str, columns: int) -> tuple[int, int]:
    """Its row and column. A wide character that does not fit goes whole onto the next row."""
    row = column = 0
    for width in map(cell_len, text):
        row, column = (row + 1, width) if column + width > columns else (row, column + width)
    return (row + 1, 0) if column == columns else (row, column)


class Footer:
    """For the main thread. Making one raises OSError or ValueError with another line editor."""

    def __init__(self, readline: Any, text: Callable[[int], str]) -> None:
        if os.name == "nt" or "libedit" in (readline.__doc__ or ""):
            raise ValueError("only GNU readline tells where its cursor is")
        library = ctypes.CDLL(getattr(readline, "__file__", None))
        self._line = ctypes.c_char_p.in_dll(library, "rl_line_buffer")
        self._prompt = ctypes.c_char_p.in_dll(library, "rl_display_prompt")
        self._point = ctypes.c_int.in_dll(library, "rl_point")
        self._state = ctypes.c_int.in_dll(library, "rl_readline_state")
        self._text = text
        self.row: int | None = None  # where it is, counted from the prompt's

    def draw(self) -> None:
        with suppress(OSError):  # the terminal has gone
            is_in_front = sys.platform == "win32" or os.tcgetpgrp(1) == os.getpgrp()
            state = self._state.value
            if is_in_front and state & _READING and not state & _COMPLETING:
                self._put(self._text(os.get_terminal_size(1).columns or 80))

    def erase(self) -> None:
        if self.row is not None:
            with suppress(OSError):
                self._put(None)
            self.row = None

    def erase_after(self, prompt: str, entered: str | None) -> None:
        """Enter puts the cursor under a line that may have grown into this one's row."""
        if self.row is not None:
            with suppress(OSError):
                if entered is None:  # Ctrl-C or Ctrl-D, which leave the cursor where it was
                    os.write(1, f"{_SAVE}\r{_DOWN}{_ERASE_BELOW}{_RESTORE}".encode())
                    self.row = None
                    return
                line = prompt + entered
                row, column = _cell_after(line, os.get_terminal_size(1).columns or 80)
                is_mixed = row >= self.row and column and line.isprintable()
                mend = f"\x1b[A\x1b[{column + 1}G\x1b[K\r{_DOWN}" if is_mixed else ""
                os.write(1, f"{mend}{_ERASE_BELOW}".encode())
            self.row = None

    def _put(self, text: str | None) -> None:
        columns, rows = os.get_terminal_size(1)
        prompt, line = self._prompt.value or b"", self._line.value or b""
        encoding = sys.stdout.encoding
        before = (prompt + line[: self._point.value]).decode(encoding, "replace")
        whole = (prompt + line).decode(encoding, "replace")
        (row, _), (last_row, column) = (_cell_after(one, columns or 80) for one in (before, whole))
        if not whole.isprintable() or last_row + 2 > (rows or 24):
            return  # its end cannot be told, or there is no room
        below = last_row - row
        codes = f"{_SAVE}{_DOWN * below}\x1b[{column + 1}G{_ERASE_BELOW}"
        if text is not None:
            room = f"{_DOWN * (below + 1)}\x1b[{below + 1}A"  # before the cursor's place is saved
            codes = f"{room}{codes}\r{_DOWN}\x1b[2m{text}\x1b[0m"
            self.row = last_row + 1
        os.write(1, f"{codes}{_RESTORE}".encode(encoding, "replace"))


class AboveFooter:
    """Stands for stdout, so that what a pattern prints is not mixed with the footer's text."""

    def __init__(self, stream: TextIO, footer: Footer) -> None:
        self._stream, self._footer = stream, footer

    def write(self, text: str) -> int:
        if (
            self._footer.row is not None
            and threading.current_thread() is not threading.main_thread()
        ):
            self._stream.write(text.replace("\n", f"\n{_ERASE_BELOW}"))
            return len(text)
        return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
