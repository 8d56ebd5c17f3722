"""Programs that we start. Each runs under a supervisor, so that none outlives this process."""

import contextlib
import glob
import os
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from scbridge.sc.errors import ServerError

_SUPERVISOR = Path(__file__).with_name("supervisor.py")
_WINDOWS_EXCEPTIONS = 0x8000_0000  # and above
_OWN_HIDDEN_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def how_it_ended(code: int) -> str:
    """A supervisor's exit code in words. It adds 128 to the number of a signal."""
    if not 0 <= code < _WINDOWS_EXCEPTIONS:
        return f"crashed (exception {code & 0xFFFF_FFFF:#x})"
    if code - 128 not in set(signal.Signals):
        return f"ended with code {code}" if code else "quit"
    name = signal.Signals(code - 128).name
    if name == "SIGKILL":
        return "was killed (SIGKILL), as happens when the machine runs out of memory"
    return f"{'was stopped' if name in ('SIGTERM', 'SIGINT', 'SIGHUP') else 'crashed'} ({name})"


class Child:
    """A running program and the last lines that it printed.

    `leftovers` are glob patterns of files to remove when it ends. If this process dies first, the
    program gets `linger` more seconds, and the folder `owner_folder` is removed too. `hold` are
    file descriptors that stay open for as long as it runs. `cwd` is the folder that it runs in.
    """

    def __init__(
        self,
        command: Sequence[str],
        *,
        env: Mapping[str, str] | None = None,
        on_line: Callable[[str], None] | None = None,
        leftovers: Sequence[str] = (),
        owner_folder: Path | None = None,
        linger: float = 0.0,
        hold: Sequence[int] = (),
        cwd: Path | None = None,
    ) -> None:
        orders = [str(linger), glob.escape(str(owner_folder or "")), " ".join(map(str, hold))]
        orders += [str(cwd or ""), *leftovers]
        self.lines: deque[str] = deque(maxlen=2000)
        self._supervisor = subprocess.Popen(
            [sys.executable, "-I", "-S", str(_SUPERVISOR), *orders, "--", *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            # The embedded engine prints through Python, which would use Windows' code page.
            env={**os.environ, "PYTHONIOENCODING": "utf-8:replace", **(env or {})},
            pass_fds=hold,
            # Out of the terminal's reach: Ctrl-C at a REPL must not stop the music.
            start_new_session=True,
            creationflags=_OWN_HIDDEN_CONSOLE,
        )
        self._reader = threading.Thread(
            target=self._read, args=(on_line,), name="scbridge log", daemon=True
        )
        self._reader.start()
        assert self._supervisor.stderr
        with self._supervisor.stderr as report:
            answer = report.readline().decode(errors="replace").strip()
        if not answer.isdigit():
            self.stop()
            raise ServerError(f"Could not run {command[0]}: {answer}")
        self.pid = int(answer)

    def _read(self, on_line: Callable[[str], None] | None) -> None:
        assert self._supervisor.stdout
        with self._supervisor.stdout as output:
            for raw in output:
                if line := raw.decode(errors="replace").strip():
                    self.lines.append(line)
                    if on_line:
                        on_line(line)

    @property
    def running(self) -> bool:
        return self._supervisor.poll() is None

    def wait(self, seconds: float | None = None) -> int | None:
        """The exit code once all output is read, or None if it still runs after `seconds`."""
        self._reader.join(seconds)
        return None if self._reader.is_alive() and self.running else self._supervisor.wait()

    def last_lines(self, count: int = 6) -> str:
        return "\n".join(f"  {line}" for line in list(self.lines)[-count:])

    def stop(self) -> None:
        assert self._supervisor.stdin
        with contextlib.suppress(OSError, ValueError), self._supervisor.stdin as pipe:
            pipe.write(b".")
        self._supervisor.wait()
        self._reader.join(1.0)
