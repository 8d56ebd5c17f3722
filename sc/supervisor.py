"""A script that runs one program and ends it when the Python process that asked for it is gone.

It gets its orders as JSON, reports the program's pid on stderr and then watches stdin: a byte means
"stop now", and the end of the pipe means that the owner died. It imports nothing of scbridge.
"""

import contextlib
import json
import os
import signal
import subprocess
import sys
import threading
import time

PATIENCE = 3.0  # seconds between asking the program to end and killing it


def _die_with_supervisor() -> None:
    import ctypes

    ctypes.CDLL(None).prctl(1, signal.SIGTERM)  # PR_SET_PDEATHSIG


def _remove(patterns: list[str]) -> None:
    import glob  # here, as most programs leave nothing, and each render waits for our start
    import shutil

    for path in (path for pattern in patterns for path in glob.glob(pattern)):
        shutil.rmtree(path, ignore_errors=True)
        with contextlib.suppress(OSError):
            os.remove(path)


def main() -> int:
    orders = json.loads(sys.argv[1])
    owner = os.getppid()
    try:
        program = subprocess.Popen(
            orders["command"],
            stdin=subprocess.DEVNULL,
            stderr=subprocess.STDOUT,
            # SIGPIPE stays ignored: jackd would die of it without giving up its shared memory.
            restore_signals=False,
            preexec_fn=_die_with_supervisor if sys.platform == "linux" else None,
        )
    except OSError as error:
        print(error, file=sys.stderr, flush=True)
        return 1
    orphaned = threading.Event()

    def stop(owner_died: bool) -> None:
        if owner_died:
            orphaned.set()
            time.sleep(orders["linger"])
        program.terminate()
        time.sleep(PATIENCE)
        program.kill()

    def watch_parent() -> None:
        # A fork of the owner holds the pipe open, so its end is not the only sign.
        while os.getppid() == owner:
            time.sleep(0.25)
        stop(True)

    signal.signal(signal.SIGTERM, lambda *_: program.terminate())
    threading.Thread(target=lambda: stop(not os.read(0, 1)), daemon=True).start()
    threading.Thread(target=watch_parent, daemon=True).start()
    with contextlib.suppress(OSError):
        os.write(2, b"%d\n" % program.pid)
    code = program.wait()
    if left := orders["litter"] + (orders["estate"] if orphaned.is_set() else []):
        _remove(left)
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    os._exit(main())
