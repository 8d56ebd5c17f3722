"""The one clock by which notes, timetags and time-outs are counted."""

import sys
import time
from collections.abc import Callable

monotonic: Callable[[], float]
if sys.platform == "win32":
    # Before Python 3.13, time.monotonic moves in steps of 15.6 ms there. From 3.13 they are one.
    monotonic = time.perf_counter
else:
    monotonic = time.monotonic  # noqa: TID251
