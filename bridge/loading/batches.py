"""Loading many samples side by side."""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from scbridge.loading.tables import Table

_SAMPLES_AT_ONCE = 8 << 20  # long sounds keep the processor busy, so more would only take memory


def load_each(tables: Iterable[Table], load: Callable[[Table], None], at_once: int) -> None:
    """Start them in order, and wait. Nothing is queued, so an error or Python's exit stops it."""
    pending = deque(tables)
    running: dict[Future[None], int] = {}  # with their sizes
    pool = ThreadPoolExecutor(at_once, thread_name_prefix="scbridge-batch")
    try:
        while pending or running:
            while pending and len(running) < at_once and sum(running.values()) < _SAMPLES_AT_ONCE:
                table = pending.popleft()
                running[pool.submit(load, table)] = table.size
            for job in wait(running, return_when=FIRST_COMPLETED).done:
                del running[job]
                job.result()
    finally:
        pool.shutdown(wait=False)
