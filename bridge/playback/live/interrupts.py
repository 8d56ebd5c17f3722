"""Hearing of Ctrl-C, and of a notebook's stop button."""

import signal
import sys
import threading
from collections.abc import Callable
from types import FrameType


class Interrupts:
    """Calls `notice` at each, from a signal handler: so that must take no lock."""

    def __init__(self, notice: Callable[[], None]) -> None:
        self._notice = notice

    def listen(self) -> None:
        """From now on, unless the program handles them in a way of its own."""
        if threading.current_thread() is not threading.main_thread():
            return
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._notice_and_raise)
        if shell := getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)():
            # A Jupyter kernel puts Python's handler back for each cell, and its own in between.
            shell.events.register("pre_execute", self.listen)  # IPython ignores a repeat
            kernel = getattr(shell, "kernel", None)
            if kernel and getattr(kernel, "saved_sigint_handler", None) is signal.SIG_IGN:
                kernel.saved_sigint_handler = lambda number, frame: self._notice()

    def _notice_and_raise(self, number: int, frame: FrameType | None) -> None:
        self._notice()
        signal.default_int_handler(number, frame)
