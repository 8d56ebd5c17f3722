import glob
import os
import sys

import pytest

from scbridge.sc.errors import ServerError
from scbridge.sc.processes.child import Child
from support.servers import wait_until
from support.tools import has_ended, posix_only


def python(code, *arguments):
    return [sys.executable, "-u", "-c", f"import os, sys, time; {code}", *arguments]


@pytest.mark.parametrize(
    ("ending", "code"),
    [
        ("sys.exit(3)", 3),
        pytest.param("os.kill(os.getpid(), 9)", 128 + 9, marks=posix_only("dies of a signal")),
    ],
)
def test_output_and_exit_code_come_back_and_leftovers_go(tmp_path, ending, code):
    (tmp_path / "left.1").touch()
    (tmp_path / "kept").touch()
    command = python(f"print(sys.argv[2]); print('twö', file=sys.stderr); {ending}", "one", "--")
    leftovers = [f"{glob.escape(str(tmp_path))}/left.*"]
    child = Child(command, leftovers=leftovers, owner_folder=tmp_path)
    assert (child.wait(), list(child.lines)) == (code, ["--", "twö"])
    child.stop()
    assert [path.name for path in tmp_path.iterdir()] == ["kept"]


def test_a_program_runs_in_the_folder_that_is_given(tmp_path):
    child = Child(python("print(os.getcwd())"), cwd=tmp_path)
    assert child.wait() == 0
    child.stop()
    assert os.path.samefile(child.lines[0], tmp_path)


def test_a_program_that_cannot_run_is_named(tmp_path):
    with pytest.raises(ServerError, match=r"missing.*(No such file|WinError 2)"):
        Child([str(tmp_path / "missing")])


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS cannot tie a program to its parent")
def test_a_program_ends_with_its_supervisor():
    child = Child(python("print(os.getpid()); time.sleep(60)"))
    wait_until(lambda: child.lines)
    child._supervisor.kill()
    wait_until(lambda: has_ended(int(child.lines[0])))
    child.stop()
