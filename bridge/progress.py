"""A progress bar for work that turns out to be long."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_DELAY_SECONDS = 0.7
_showing = threading.Lock()  # one bar at a time; work inside other work shows none


def import_before_seeding() -> None:
    """rich draws from `random` as it is imported, which would make a seeded run depend on a bar."""
    import rich.style  # noqa: F401


def _bar(label: str) -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    columns = ("{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bar = Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    )
    bar.add_task(label, total=None)
    return bar


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the share that is done. Only a terminal shows anything."""
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    in_foreground = threading.current_thread() is threading.main_thread()
    if not (in_terminal and in_foreground and _showing.acquire(blocking=False)):
        yield lambda share: None
        return
    bars: list[Any] = []

    def show() -> None:
        bar = _bar(label)
        bar.start()
        bars.append(bar)

    def report(share: float) -> None:
        for bar in bars:
            bar.update(bar.task_ids[0], total=1.0, completed=share)

    timer = threading.Timer(_DELAY_SECONDS, show)
    timer.daemon = True
    timer.start()
    try:
        yield report
    finally:
        timer.cancel()
        timer.join()
        for bar in bars:
            bar.stop()
        _showing.release()
