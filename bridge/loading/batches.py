"""Loading many samples side by side."""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from scbridge.loading.tables import Table

_LONG_SAMPLES = 1 << 19
_LONG_AT_ONCE = 3  # they keep the processor busy, so more would only take more memory


def load_each(tables: Iterable[Table], load: Callable[[Table], None], at_once: int) -> None:
    """Start them in order, and wait. Nothing is queued, so an error or Python's exit stops it."""
    pending = deque(tables)
    running: dict[Future[None], bool] = {}  # and whether it is long
    pool = ThreadPoolExecutor(at_once, thread_name_prefix="scbridge-batch")
    try:
        while pending or running:
            while pending and len(running) < at_once:
                is_long = pending[0].size > _LONG_SAMPLES
                if is_long and sum(running.values()) >= _LONG_AT_ONCE:
                    break
                running[pool.submit(load, pending.popleft())] = is_long
            for job in wait(running, return_when=FIRST_COMPLETED).done:
                del running[job]
                job.result()
    finally:
        pool.shutdown(wait=False)
