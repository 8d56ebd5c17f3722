"""What every benchmark shares: a row of results, a timer and a table."""

import resource
import time
from dataclasses import dataclass


@dataclass
class Row:
    """One piece of work beside its peer. `ratio` above 1 means that scbridge is ahead."""

    work: str
    ours: str
    peer: str = ""
    ratio: float | None = None
    target: float | None = None


def cpu_so_far():
    both = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in both)


def best_seconds(work, repeats=5):
    """The fastest of several runs, after one that warms the caches."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def show(rows):
    """Print rows of a Markdown table as they arrive."""
    for row in rows:
        ratio = "" if row.ratio is None else f"{row.ratio:.3g}×"
        target = "" if row.target is None else f"{row.target:g}×"
        if row.target is not None and row.ratio < row.target:
            target += " **missed**"
        print(f"| {row.work} | {row.ours} | {row.peer} | {ratio} | {target} |", flush=True)
