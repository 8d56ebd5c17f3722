"""The suite's own rule: a real-time test is run again only after a dropout."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from support import dropouts
from support.tools import require

pytestmark = [pytest.mark.realtime, pytest.mark.skipif(os.name != "posix", reason="uses SIGSTOP")]

SUITE = '''
import os, signal, subprocess, sys, time
import pytest
from support import dropouts, realtime
from support.servers import StockServer

XRUN = """
import os, signal, time
from scbridge.sc.audio.jack import Jack, dummy_backend
jack = Jack(dummy_backend(48000))
time.sleep(0.1)
os.kill(jack.child.pid, signal.SIGSTOP)
time.sleep(0.1)
os.kill(jack.child.pid, signal.SIGCONT)
time.sleep(0.2)
jack.stop()
"""

@pytest.fixture
def first_try(request):
    return request.node.execution_count == 1

@pytest.fixture
def sink(first_try):
    yield
    if first_try:
        dropouts.report("sink: 2 xruns")

@pytest.mark.realtime
def test_xrun_in_a_subprocess(first_try):
    if first_try:
        subprocess.run([sys.executable, "-c", XRUN], check=True)
    assert not first_try

@pytest.mark.realtime
def test_pause(first_try, pytestconfig):
    if first_try:
        watcher = pytestconfig.stash[realtime.LOG].watcher
        for number in (signal.SIGSTOP, signal.SIGCONT):
            watcher.send_signal(number)
            time.sleep(0.2)
    assert not first_try

@pytest.mark.realtime
def test_evidence_from_a_fixture(first_try, sink):
    assert not first_try

@pytest.mark.realtime
def test_dropouts_every_time():
    dropouts.report("sink: silence")
    assert False

@pytest.mark.realtime
def test_race_after_another_tests_dropout(first_try):
    assert not first_try

@pytest.mark.realtime
def test_race_after_a_dropout(first_try):
    if first_try:
        dropouts.report("sink: once")
    assert False

@pytest.mark.realtime
def test_race_with_a_killed_server(first_try):
    with StockServer() as server:
        server.kill()
        time.sleep(0.7)
    assert not first_try

@pytest.mark.realtime(causes_xruns=True)
def test_race_with_its_own_xrun(first_try):
    subprocess.run([sys.executable, "-c", XRUN], check=True)
    assert not first_try

def test_offline():
    dropouts.report("sink: no matter")
    assert False
'''


@pytest.mark.parametrize("workers", [0, 1], ids=["alone", "under xdist"])
def test_only_a_dropout_earns_a_rerun_and_is_named(tmp_path, workers):
    require("jackd", "scsynth")
    (tmp_path / "test_inner.py").write_text(SUITE)
    # With the real jackd, as this test's own log would take the xruns for a reason to rerun it.
    path = [folder for folder in os.get_exec_path() if "dropouts-" not in folder]
    environment = {"PYTHONPATH": str(Path(__file__).parent), "PATH": os.pathsep.join(path)}
    environment[dropouts.LOG_VARIABLE] = ""
    said = subprocess.run(
        [sys.executable, "-m", "pytest", "-v", "-p", "support.realtime", "-n", str(workers)],
        cwd=tmp_path,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    ).stdout
    progress, _, rest = said.partition("= FAILURES =")
    summary = rest.partition("dropouts during real-time tests")[2]

    def tries(name):
        lines = [line for line in progress.splitlines() if re.search(rf"::test_{name}\b", line)]
        return re.findall("RERUN|PASSED|FAILED", " ".join(lines))

    def evidence(outcome, name):
        return re.search(rf"{outcome} \S+::test_{name}\n  failure: .*\n((  .*\n)+)", summary)[1]

    for name, sign in [
        ("xrun_in_a_subprocess", r"jackd: .*XRun"),
        ("pause", r"machine: paused for \d{3} ms"),
        ("evidence_from_a_fixture", "sink: 2 xruns"),
    ]:
        assert tries(name) == ["RERUN", "PASSED"], said
        assert re.search(sign, evidence("RERUN", name))
    assert tries("dropouts_every_time") == ["RERUN", "RERUN", "FAILED"]
    assert tries("offline") == ["FAILED"]
    assert tries("race_after_a_dropout") == ["RERUN", "FAILED"]
    for name in ("after_another_tests_dropout", "with_a_killed_server", "with_its_own_xrun"):
        if tries(f"race_{name}")[0] == "RERUN":  # this machine did drop out: pass the evidence on
            dropouts.report(evidence("RERUN", f"race_{name}"))
        assert tries(f"race_{name}") == ["FAILED"], said
        assert "no dropout was seen" in evidence("FAILED", f"race_{name}")
