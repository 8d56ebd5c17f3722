"""Each refusal names its cause, on our own engine, on another's and in a render."""

import shutil
import sys
from pathlib import Path

import pytest

from scbridge.sc import launch
from scbridge.sc.engines import local, log
from scbridge.sc.errors import LimitError, ServerError
from scbridge.sc.score import Score
from scbridge.sc.synthdefs.graph_writer import AUDIO, GraphWriter
from scbridge.sc.synthdefs.needs import needs_of
from support.servers import wait_until
from support.tools import require


def using(ugen):
    graph = GraphWriter()
    graph.add("Out", AUDIO, 0, graph.add(ugen, AUDIO, graph.add("WhiteNoise", AUDIO)), outputs=0)
    return graph.compile("borrowed")


def wide(count):
    graph = GraphWriter()
    sines = [graph.add("SinOsc", AUDIO, 100 + index, 0) for index in range(count)]
    graph.add("Out", AUDIO, 0, graph.add("Select", AUDIO, 0, *sines), outputs=0)
    return graph.compile("wide")


def render(data, engine="scsynth"):
    require(engine)
    score = Score(48_000, 1, engine)
    try:
        score.load_synthdef("wide" if b"wide" in data else "borrowed", data)
        return score.render(0.01).stat().st_size
    finally:
        score.close()


@pytest.fixture(params=["scsynth", "supernova", "remote"])
def server(request, closing, stock, join):
    if request.param == "remote":
        return join(stock())
    require(request.param, "jackd")
    return closing(launch.boot(engine=request.param, driver="dummy"))


def test_a_missing_unit_generator_is_named_with_where_it_comes_from(server):
    with pytest.raises(ServerError, match=r"'borrowed' uses DFM1, .* comes from sc3-plugins"):
        server.load_synthdef("borrowed", using("DFM1"))
    with pytest.raises(ServerError, match=r"uses Homemade, .* an extension"):
        server.load_synthdef("borrowed", using("Homemade"))
    server.load_synthdef("borrowed", using("HPZ1"))


@pytest.mark.parametrize(
    ("server", "count"), [("scsynth", 3000), ("remote", 70)], indirect=["server"]
)
def test_too_many_wires(server, count):
    assert needs_of(wide(count)).wires == count
    with pytest.raises(LimitError, match=rf"'wide' has about {count} .* -w (4096|128)"):
        server.load_synthdef("wide", wide(count))


def test_a_full_table_of_synthdefs(stock, join):
    server = join(stock("-d", 8))
    with pytest.raises(LimitError, match="-d"):
        for index in range(9):
            server.load_synthdef(f"wid{index}", wide(1).replace(b"wide", b"wid%d" % index))


def test_a_render_gets_the_wires_that_it_needs_and_names_what_it_lacks():
    assert render(wide(5000)) > 1000
    with pytest.raises(ServerError, match=r"'borrowed' uses DFM1, .* sc3-plugins"):
        render(using("DFM1"))


@pytest.fixture
def script(tmp_path):
    if sys.platform == "win32":
        pytest.skip("needs a shell")

    def write(text):
        (path := tmp_path / "engine").write_text(f"#!/bin/sh\n{text}\n")
        path.chmod(0o755)
        return str(path)

    return write


def test_a_crash_is_not_blamed_on_the_disk(script):
    """The real engine, with too little stack to run."""
    require("scsynth")
    engine = script(f'ulimit -c 0; ulimit -s 12; exec {shutil.which("scsynth")} "$@"')
    with pytest.raises(ServerError, match=r"crashed \(SIGSEGV\)") as raised:
        render(wide(1), engine)
    assert "disk" not in str(raised.value)


@pytest.mark.realtime
def test_a_boot_that_times_out_says_so_and_leaves_no_child(script, tmp_path, monkeypatch):
    require("jackd")
    for module in (log, local):
        monkeypatch.setattr(module, "BOOT_SECONDS", 1.0)
    engine = script(f"(trap '' TERM; exec sleep 90) &\necho $! >{tmp_path}/pid\nwait")
    with pytest.raises(ServerError, match="timed out: it was not ready after 1 s"):
        launch.boot(engine=engine, driver="dummy")
    state = Path(f"/proc/{int((tmp_path / 'pid').read_text())}/stat")
    wait_until(lambda: not state.exists() or state.read_text().split()[2] == "Z")
