import os
import signal
from pathlib import Path

import pytest

from scbridge.sc.errors import ServerError
from scbridge.sc.processes.child import Child
from support.servers import wait_until


@pytest.mark.parametrize(("ending", "code"), [("exit 3", 3), ("kill -9 $$", 128 + 9)])
def test_output_and_exit_code_come_back_and_litter_goes(tmp_path, ending, code):
    (tmp_path / "left.1").touch()
    (tmp_path / "kept").touch()
    command = ["sh", "-c", f'echo "$0"; echo two >&2; {ending}', "--"]
    child = Child(command, leftovers=[f"{tmp_path}/left.*"], owner_folder=tmp_path)
    assert (child.wait(), list(child.lines)) == (code, ["--", "two"])
    child.stop()
    assert [path.name for path in tmp_path.iterdir()] == ["kept"]


def test_a_program_that_cannot_run_is_named(tmp_path):
    with pytest.raises(ServerError, match=r"missing.*No such file"):
        Child([str(tmp_path / "missing")])


def test_a_program_ends_with_its_supervisor():
    child = Child(["sleep", "60"])
    os.kill(child._supervisor.pid, signal.SIGKILL)
    wait_until(lambda: child.wait(0.1) is not None and not child._reader.is_alive())
    child.stop()
    command_line = Path(f"/proc/{child.pid}/cmdline")
    assert not command_line.exists() or command_line.read_bytes() == b""
