"""What the commands say, above all when something goes wrong."""

import re
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

INTERRUPTED = 128 + signal.SIGINT

# The library's advice names keyword arguments; here the same things are options.
_KEYWORD = re.compile(r"\b(driver|engine|latency|seconds)=(['\"]?)([\w.]+)\2")


def say(text: str) -> None:
    print(f"{text}\n", end="", file=sys.stderr, flush=True)  # one write, as threads share it


def explain(error: BaseException) -> str:
    """A short traceback if the user's code had a part in `error`, else its message alone."""
    from scbridge.patterns.core.errors import short_traceback
    from scbridge.sc.errors import BridgeError

    text = short_traceback(error)
    has_place = text.startswith("  File") or hasattr(error, "__notes__")
    if has_place or not isinstance(error, BridgeError | ValueError | OSError):
        return text
    if isinstance(error, OSError) and error.filename:
        return f"scbridge: {error.filename}: {error.strerror}."
    return "scbridge: " + _KEYWORD.sub(r"--\1 \3", str(error))


@contextmanager
def reporting() -> Iterator[None]:
    """Turn whatever goes wrong into a short message and an exit code."""
    try:
        yield
    except KeyboardInterrupt:
        say("\nInterrupted.")
        raise SystemExit(INTERRUPTED) from None
    except Exception as error:
        say(explain(error))
        raise SystemExit(1) from None


def interrupt_on_termination() -> None:
    """Let kill, or a closed terminal, wind things up as Ctrl-C does: a recording is not lost."""
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
