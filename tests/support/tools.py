"""System programs that tests need."""

import os
import shutil
import sys

import psutil
import pytest


def require(*programs):
    """Skip, naming what is missing; in CI a missing program is a failure."""
    missing = [name for name in programs if shutil.which(name) is None]
    if missing:
        unavailable(f"needs {', '.join(missing)}")


def posix_only(reason):
    """A mark that skips a test on Windows."""
    return pytest.mark.skipif(sys.platform == "win32", reason=reason)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def unavailable(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)
