"""Keeping Python from holding the scheduler up, for as long as a live bridge is open."""

import gc
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

# Python hands the interpreter lock to a waiting thread only this often; its default is 5 ms.
_SWITCH_SECONDS = 0.0005
_LONG_COLLECTION = 0.025


@contextmanager
def responsive() -> Iterator[None]:
    """A full garbage collection stops every thread, and with numba loaded can take 0.2 s.

    So what outlives a long one is set aside, and is not looked through again until the end.
    """
    began = 0.0

    def on_collection(phase: str, details: dict[str, int]) -> None:
        nonlocal began
        if phase == "start":
            began = time.thread_time()
        elif details["generation"] == 2 and time.thread_time() - began > _LONG_COLLECTION:
            gc.freeze()

    interval, frozen_by_user = sys.getswitchinterval(), gc.get_freeze_count()
    sys.setswitchinterval(min(interval, _SWITCH_SECONDS))
    gc.freeze()
    gc.callbacks.append(on_collection)
    try:
        yield
    finally:
        gc.callbacks.remove(on_collection)
        if not frozen_by_user:
            gc.unfreeze()
        sys.setswitchinterval(interval)
