"""A script that runs one program and ends it when the Python process that asked for it is gone.

It reports the program's pid on stderr and then watches stdin: a byte means "stop now", and the end
of the pipe means that the owner died. Every render and boot waits for its start, so it imports
nothing of scbridge, and on Linux none of signal, threading and subprocess, which would double that.
"""

import _thread
import os
import sys
import time
from _signal import SIGTERM, signal  # type: ignore[import-not-found]

_GRACE_SECONDS = 3.0  # seconds between asking the program to end and killing it
_PR_SET_PDEATHSIG = 1
_SIGKILL = 9
_JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000

# SIGPIPE stays ignored in the program: jackd would die of it without giving up its shared memory.
if sys.platform == "linux":
    import ctypes

    class Program:
        """It is also told to end if the supervisor is killed. It leads a process group, so that
        stopping a wrapper script stops what that has started."""

        def __init__(self, command: list[str], cwd: str) -> None:
            self._ended = self._stopping = False
            failure, report = os.pipe()
            self.pid = os.fork()
            if not self.pid:
                try:
                    os.setpgid(0, 0)
                    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, SIGTERM)
                    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
                    os.dup2(1, 2)
                    if cwd:
                        os.chdir(cwd)
                    os.execvp(command[0], command)
                except OSError as error:
                    os.write(report, b"%d" % (error.errno or 0))
                finally:
                    os._exit(1)
            os.close(report)
            if number := os.read(failure, 16):
                raise OSError(int(number), os.strerror(int(number)), command[0])

        def terminate(self) -> None:
            self._send(SIGTERM)

        def kill(self) -> None:
            self._send(_SIGKILL)

        def _send(self, number: int) -> None:
            if not self._ended:
                self._stopping = True
                os.killpg(self.pid, number)

        def wait(self) -> int:
            os.waitid(os.P_PID, self.pid, os.WEXITED | os.WNOWAIT)
            if self._stopping:
                self.kill()
            self._ended = True  # before its pid is given up
            return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])

else:
    from subprocess import DEVNULL, STDOUT, Popen

    class Program(Popen[bytes]):
        def __init__(self, command: list[str], cwd: str) -> None:
            if sys.platform == "win32":
                _end_children_with_this_process()
            super().__init__(
                command,
                stdin=DEVNULL,
                stderr=STDOUT,
                cwd=cwd or None,
                restore_signals=False,
                start_new_session=True,
            )

        if sys.platform != "win32":

            def send_signal(self, sig: int) -> None:
                if self.returncode is None:
                    os.killpg(self.pid, sig)


if sys.platform == "win32":

    def _end_children_with_this_process() -> None:
        """Join a job that Windows ends, with all in it, when its only handle is closed."""
        import ctypes

        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        job, this_process = ctypes.c_void_p(kernel.CreateJobObjectW(None, None)), -1
        # A JOBOBJECT_EXTENDED_LIMIT_INFORMATION of 64-bit Windows, in which only LimitFlags is set.
        limits, information_class = (ctypes.c_uint32 * 36)(), 9
        limits[4] = _JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
        kernel.SetInformationJobObject(job, information_class, limits, ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(this_process))


def _remove(patterns: list[str]) -> None:
    import contextlib
    import glob
    import shutil

    for path in (path for pattern in patterns for path in glob.glob(pattern)):
        shutil.rmtree(path, ignore_errors=True)
        with contextlib.suppress(OSError):
            os.remove(path)


def main(linger: str, owner_folder: str, held: str, cwd: str, *rest: str) -> int:
    """The arguments are those of `Child`. `rest` is the leftovers, then "--", then the command."""
    leftovers, command = list(rest[: rest.index("--")]), list(rest[rest.index("--") + 1 :])
    # On Windows the answer never changes, and nothing forks.
    owner = None if sys.platform == "win32" else os.getppid()
    for descriptor in held.split():
        os.set_inheritable(int(descriptor), False)
    try:
        program = Program(command, cwd)
    except OSError as error:
        os.write(2, f"{error}\n".encode(errors="replace"))
        return 1

    def stop(owner_died: bool) -> None:
        if owner_died:
            leftovers.extend([owner_folder] if owner_folder else [])
            time.sleep(float(linger))
        program.terminate()
        time.sleep(_GRACE_SECONDS)
        program.kill()

    def watch_parent() -> None:
        # A fork of the owner holds the pipe open, so its end is not the only sign.
        while os.getppid() == owner:
            time.sleep(0.25)
        stop(True)

    signal(SIGTERM, lambda *_: program.terminate())
    _thread.start_new_thread(lambda: stop(not os.read(0, 1)), ())
    if owner is not None:
        _thread.start_new_thread(watch_parent, ())
    try:  # noqa: SIM105
        os.write(2, b"%d\n" % program.pid)
    except OSError:
        pass
    code = program.wait()
    if leftovers:
        _remove(leftovers)
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    os._exit(main(*sys.argv[1:]))
