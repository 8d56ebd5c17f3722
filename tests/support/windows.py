"""For the tests on Windows: a stand-in for scsynth.exe, and an ear at the speakers."""

import os
import shutil
import socket
import sys
import tempfile
import threading
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from scbridge.sc.engines.programs import embedded_engine
from support.servers import wait_until
from support.sound import RATE

_WITHOUT_UTF8 = """
import locale, runpy, sys
locale.setlocale = lambda *_: None
plugins, script, *flags = sys.argv[1:]
sys.argv[1:] = ["-U", plugins, *flags]
runpy.run_path(script, run_name="__main__")
"""


@contextmanager
def engine_like_scsynth_exe():
    """The embedded engine is built from scsynth's source. Left in the system's code page, as
    scsynth.exe is, it opens files as that does. Its plug-ins then need a folder named in ASCII."""
    import nanosynth

    embedded = embedded_engine()
    with tempfile.TemporaryDirectory(dir=os.environ["PUBLIC"]) as folder:
        shutil.copytree(Path(nanosynth.__file__).with_name("plugins"), folder, dirs_exist_ok=True)
        command = (sys.executable, "-c", _WITHOUT_UTF8, folder, embedded.command[-1])
        yield replace(embedded, command=command)


class Speakers:
    """Reads the sink that Wine plays into, which scripts/windows/run_tests.py serves."""

    def __init__(self, port):
        self._socket = socket.create_connection(("127.0.0.1", port))
        self._data = bytearray()
        self._closing = threading.Event()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        wait_until(lambda: self._data)

    def _read(self):
        while not self._closing.is_set() and (block := self._socket.recv(1 << 16)):
            self._data += block

    def heard(self):
        """The left channel so far, and half a second more for what is still on its way."""
        frames = len(self._data) // 8 + RATE // 2
        wait_until(lambda: len(self._data) >= 8 * frames)
        return np.frombuffer(self._data[: 8 * frames], np.float32)[::2]

    def close(self):
        self._closing.set()
        self._reader.join()
        self._socket.close()
