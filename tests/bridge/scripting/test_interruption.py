import signal
import threading
import time

import pytest

from scbridge.scripting.interruption import NUDGE, nudge_main_thread


class Woken(Exception):
    pass


def test_a_nudge_wakes_the_main_thread_from_a_sleep():
    slept_out = threading.Event()
    watchdog = threading.Timer(10, slept_out.set)

    def wake(number, frame):
        raise Woken

    before = signal.signal(NUDGE, wake)
    try:
        watchdog.start()
        threading.Timer(0.5, nudge_main_thread).start()
        with pytest.raises(Woken):
            time.sleep(12)
    finally:
        watchdog.cancel()
        signal.signal(NUDGE, before)
    assert not slept_out.is_set()
