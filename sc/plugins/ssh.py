"""Copies files to another machine through the user's own ssh, with all its settings and keys."""

import base64
import contextlib
import queue
import shlex
import shutil
import subprocess
import sys
import threading
from collections.abc import Sequence

from scbridge.sc.errors import PluginError

_END = "scbridge-status"
_LOGIN_SECONDS, _COMMAND_SECONDS = 120.0, 20.0  # the first leaves time to type a password
_OPTIONS = ("-T", "-o", "ConnectTimeout=10", "-o", "ServerAliveInterval=5")

# Ctrl-C at a REPL must not end the login, yet ssh needs the terminal to ask for a password.
_DEAF_TO_CTRL_C = () if sys.platform == "win32" else ("sh", "-c", 'trap "" INT; exec "$@"', "sh")


class RemoteShell:
    """One login that stays open, as a new one would take longer than compiling does.

    `arguments` are ssh's, with the destination last. Only the first login may ask for a password:
    later ones happen in the background, while music plays. For one thread at a time.
    """

    def __init__(self, arguments: Sequence[str]) -> None:
        self.destination, self._arguments = arguments[-1], list(arguments[:-1])
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def open(self, *, may_ask: bool) -> None:
        self._stop()
        if self._closed:
            raise PluginError("The connection to the server is closed.")
        batch = () if may_ask else ("-o", "BatchMode=yes")
        if (ssh := shutil.which("ssh")) is None:
            raise PluginError("ssh was not found. Install OpenSSH's client, or leave ssh out.")
        command = [ssh, *batch, *self._arguments, *_OPTIONS, "--", self.destination, "sh"]
        self._process = process = subprocess.Popen(
            [*_DEAF_TO_CTRL_C, *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        self._lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        reading = process, self._lines
        threading.Thread(target=_read, args=reading, name="scbridge ssh", daemon=True).start()
        self._exchange("true", _LOGIN_SECONDS if may_ask else _COMMAND_SECONDS)

    def run(self, script: str) -> tuple[bool, str]:
        """Whether it succeeded, and what it printed. It may run twice."""
        if self._process:
            with contextlib.suppress(PluginError):  # an outage has ended the login
                return self._exchange(script, _COMMAND_SECONDS)
        self.open(may_ask=False)
        return self._exchange(script, _COMMAND_SECONDS)

    def close(self) -> None:
        self._closed = True
        self._stop()

    def _exchange(self, script: str, seconds: float) -> tuple[bool, str]:
        process = self._process
        said: list[str] = []
        if process and process.stdin:
            text = f'( {script} ) </dev/null 2>&1; printf "\\n{_END} $?\\n"\n'
            with contextlib.suppress(OSError, ValueError):  # what ssh printed says more
                process.stdin.write(text.encode())
                process.stdin.flush()
        try:
            while (line := self._lines.get(timeout=seconds)) is not None:
                if line.startswith(_END):
                    return line == f"{_END} 0", " ".join(said)
                said.append(line)
        except queue.Empty:
            said.append(f"No answer came in {seconds:g} s.")
        except BaseException:
            self._stop()  # its answer would be taken for that of the next command
            raise
        self._stop()
        raise PluginError(
            f"ssh to {self.destination} failed: {' '.join(said[-3:])}\n"
            f"Check that `ssh {self.destination}` logs in, best with a key (ssh-copy-id)."
        )

    def _stop(self) -> None:
        process, self._process = self._process, None
        if process and process.stdin:
            process.terminate()
            process.wait()
            with contextlib.suppress(OSError):
                process.stdin.close()


def _read(process: subprocess.Popen[bytes], lines: queue.SimpleQueue[str | None]) -> None:
    assert process.stdout
    with process.stdout as output:
        for raw in output:
            if line := raw.decode(errors="replace").strip():
                lines.put(line)
    lines.put(None)


def ssh_arguments(ssh: object, host: str) -> list[str]:
    """What the `ssh` option of connect stands for."""
    if ssh is True:
        return [host]
    if isinstance(ssh, str):
        words = shlex.split(ssh, posix=sys.platform != "win32")
    elif isinstance(ssh, list | tuple):
        words = [str(word) for word in ssh]
    else:
        raise TypeError(f"ssh must be True, 'user@host' or a list of ssh's arguments, not {ssh!r}")
    if not words or words[-1].startswith("-") or (words[0] == "ssh" and len(words) > 1):
        raise ValueError(
            "ssh must be the arguments that follow the word ssh, with the destination last, "
            f"such as 'pi@{host}' or '-p 2222 pi@{host}': not {ssh!r}"
        )
    return words


def script_that_writes(name: str, data: bytes) -> str:
    """Shell commands that make a file, whole or not at all, which everyone can read."""
    encoded, draft = base64.b64encode(data).decode(), f".{name}.$$"
    write = f"printf %s {encoded} | base64 -d >{draft} && chmod 644 {draft} && mv {draft} {name}"
    return f"{{ {write} || {{ rm -f {draft}; false; }}; }}"
