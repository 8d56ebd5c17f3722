"""A stand-in for scsynth.exe, which no package registry has."""

import os
import shutil
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from scbridge.sc.engines.programs import embedded_engine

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
