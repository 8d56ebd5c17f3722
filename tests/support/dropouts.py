"""Evidence that sound dropped out, which is all that earns a real-time test another try.

It gathers in one log. Every jackd that is started from this process, however indirectly, adds its
xruns, and a process of ours adds each pause of the machine. A fixture adds its own with `report`.
"""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

XRUN, PAUSE = "jackd:", "machine:"
LOG_VARIABLE = "SCBRIDGE_TEST_DROPOUTS"

# It becomes jackd, so that signals and the process id are the real one's. The xrun that follows a
# SuspendRefNum error is no accident: jackd waited in vain for a client that was ended, or hangs.
_JACKD = """\
#!{bash}
exec {jackd} "$@" 2> >(
    while IFS= read -r line; do
        printf '%s\\n' "$line" >&2
        case $line in
            *SuspendRefNum*) client_gone=yes ;;
            *[Xx][Rr]un*) [ "$client_gone" ] || echo "{prefix} $line" >>{log}; client_gone= ;;
        esac
    done
)
"""


def report(evidence):
    """Say that a dropout was seen, as in `report("PipeWire: 2 xruns")`.

    Call it during the test or in a fixture's teardown, from any thread or Python subprocess.
    """
    if log := os.environ.get(LOG_VARIABLE):
        with open(log, "a", encoding="utf-8") as file:
            print(evidence.replace("\n", " "), file=file)


class DropoutLog:
    """Gathers evidence until it is closed."""

    def __init__(self):
        self._folder = tempfile.TemporaryDirectory(prefix="dropouts-")
        self._path = Path(self._folder.name, "log")
        self._path.touch()
        self._reader = self._path.open(encoding="utf-8", errors="replace")
        os.environ[LOG_VARIABLE] = str(self._path)
        self._wrap_jackd()
        script = Path(__file__).with_name("pause_watcher.py")
        self.watcher = subprocess.Popen(
            [sys.executable, "-I", "-S", script, self._path, PAUSE],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.watcher.stdout.readline()

    def _wrap_jackd(self):
        jackd, bash = shutil.which("jackd"), shutil.which("bash")
        if jackd and bash and sys.platform != "win32":
            paths = {"jackd": shlex.quote(jackd), "log": shlex.quote(str(self._path))}
            wrapper = Path(self._folder.name, "jackd")
            wrapper.write_text(_JACKD.format(bash=bash, prefix=XRUN, **paths))
            wrapper.chmod(0o755)
            os.environ["PATH"] = f"{wrapper.parent}{os.pathsep}{os.environ['PATH']}"

    def news(self):
        """The lines since the last call."""
        return self._reader.read().splitlines()

    def close(self):
        os.environ.pop(LOG_VARIABLE, None)
        self.watcher.kill()
        self.watcher.communicate()
        self._reader.close()
        self._folder.cleanup()
