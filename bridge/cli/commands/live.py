"""`scbridge live`."""

import logging
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from functools import partial
from importlib.util import find_spec
from logging.handlers import QueueHandler, QueueListener
from pathlib import Path
from queue import SimpleQueue
from typing import Any

import numpy as np

import scbridge as sb
from scbridge import patterns
from scbridge.cli.repl.footer import can_draw
from scbridge.cli.repl.performance_log import PerformanceLog, require_new
from scbridge.cli.repl.status_line import StatusLine
from scbridge.cli.target import ServerTarget
from scbridge.interactive.changes import seed_all
from scbridge.live import boot, session_of
from scbridge.notices import diverted_to, tell
from scbridge.patterns.core.environment import environment
from scbridge.scripting.messages import say

_BANNER = """\
b is {bridge}.
Also here: sb, np, math, Ndef, wait, hush and the patterns.
  Pbindef("a", instrument="pluck", degree=Pmini("0 2 [4 7] 4")).play()
  Pbindef("a", octave=4)    # changes it on the next bar
Tab completes keys and names. Ctrl-C or hush() silences all. {leave} leaves."""


def hush() -> None:
    """Stop every player and silence all sound."""
    for bridge in environment.opened(sb.Bridge):
        bridge.hush()


def wait(beats: float) -> None:
    """Let `beats` go by on the current bridge."""
    sb.current().wait(beats)


def _hush_aloud(log: PerformanceLog | None) -> None:
    with log.interrupting() if log else nullcontext():
        hush()
    say("Hushed.")


def _boot_aloud(proceed: Callable[..., sb.Bridge], /, **options: object) -> sb.Bridge:
    """Examples begin with a boot, and get pasted whole."""
    earlier = environment.opened(sb.Bridge)
    bridge = proceed(**options)
    if earlier:
        tell(
            "This starts another engine, and the prompt had one already. What plays on that one "
            "goes on until Ctrl-C or hush()."
        )
    return bridge


class _MessageHandler(logging.Handler):
    def __init__(self, show: Callable[[str], None]) -> None:
        super().__init__()
        self._show = show

    def emit(self, record: logging.LogRecord) -> None:
        self._show(record.getMessage())


@contextmanager
def _messages_to(show: Callable[[str], None]) -> Iterator[None]:
    """By way of a thread of their own, so that a blocked terminal never holds the scheduler up."""
    queue: SimpleQueue[logging.LogRecord] = SimpleQueue()
    listener = QueueListener(queue, _MessageHandler(show))
    listener.start()
    try:
        with diverted_to(QueueHandler(queue)):
            yield
    finally:
        listener.stop()


def run(
    target: ServerTarget,
    *,
    plain: bool,
    shows_status: bool = True,
    log_path: Path | None = None,
    seed: int | None = None,
) -> None:
    if log_path:
        require_new(log_path)
    with target.open() as bridge, ExitStack() as stack:
        status = StatusLine(session_of(bridge)) if shows_status and can_draw() else None
        log = PerformanceLog(bridge, log_path, seed) if log_path else None
        if log:
            stack.enter_context(log.keeping())
        elif seed is not None:
            seed_all(bridge, seed)
        stack.enter_context(environment.wrapping(boot, _boot_aloud))
        on_interrupt = partial(_hush_aloud, log)
        names: dict[str, Any] = {name: getattr(patterns, name) for name in patterns.__all__}
        names.update(b=bridge, sb=sb, np=np, math=math, hush=hush, wait=wait, Ndef=sb.Ndef)
        names["__name__"] = "__main__"
        sys.path.insert(0, "")
        banner = _BANNER.format(
            bridge=bridge, leave="exit()" if sys.platform == "win32" else "Ctrl-D"
        )
        if plain or not find_spec("IPython"):
            from scbridge.cli.repl.console import Console

            console = Console(names, on_interrupt, status, log)
            with _messages_to(console.show):
                console.run(banner)
        else:
            from scbridge.cli.repl import ipython

            # While IPython prompts, it prints whatever goes to stderr above the prompt.
            with _messages_to(say):
                ipython.run(names, banner, on_interrupt, status, log)
