"""Getting a script out of a loop, a sleep or a long sum, where that does no harm."""

import _thread
import signal
import sys
import threading
from types import CodeType, FrameType

# A script is not stopped inside these: they would be left with work half done.
_DELICATE = frozenset({"scbridge", "importlib", "logging", "numba", "llvmlite"})

if sys.platform == "win32":
    import ctypes

    NUDGE = signal.SIGBREAK

    def _end_sleep() -> None:
        """time.sleep() looks at signals only when the event for Ctrl-C is set, which has no public
        name. If no handler raises, it sleeps on for the time that is left."""
        if find_event := getattr(ctypes.pythonapi, "_PyOS_SigintEvent", None):
            find_event.restype = ctypes.c_void_p
            ctypes.windll.kernel32.SetEvent(ctypes.c_void_p(find_event()))

else:
    NUDGE = signal.SIGUSR1


def nudge_main_thread() -> None:
    """Have the main thread run the handler of NUDGE, even if it is asleep."""
    if sys.platform == "win32":
        _thread.interrupt_main(NUDGE)
        _end_sleep()
    else:
        signal.pthread_kill(threading.main_thread().ident or 0, NUDGE)


def may_stop(frame: FrameType | None, script: CodeType) -> bool:
    """Whether `frame` is part of a run of `script`, with nothing delicate in between."""
    while frame is not None and frame.f_code is not script:
        if str(frame.f_globals.get("__name__")).partition(".")[0] in _DELICATE:
            return False
        frame = frame.f_back
    return frame is not None
