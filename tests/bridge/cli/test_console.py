"""The prompt's parts, without a terminal."""

import sys
import traceback
from types import SimpleNamespace

import pytest

import scbridge as sb
from scbridge.cli.commands import live
from scbridge.cli.repl import console
from scbridge.cli.repl.status_line import StatusLine
from scbridge.live import boot, session_of
from scbridge.patterns import Pbindef
from scbridge.patterns.core.environment import environment
from support.tools import require


def test_a_syntax_error_shows_only_the_line_that_was_typed(capsys, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", traceback.print_exception)  # typer sets one too
    console.Console({}, lambda: None).push("Pbind(dur=1 amp=2)")
    shown = capsys.readouterr().err
    assert shown.count("File ") == 1
    assert "Pbind(dur=1 amp=2)" in shown
    assert "forgot a comma" in shown


def test_control_c_during_a_slow_tab_still_hushes(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    editor = SimpleNamespace(get_line_buffer=lambda: "Pbind(a", get_endidx=lambda: 7)
    monkeypatch.setattr(console, "_line_editor", lambda: editor)
    monkeypatch.setattr(console, "complete", interrupted)
    monkeypatch.setattr(console.Console, "_erase_line", lambda self: lambda: None)
    hushes = []
    assert console.Console({}, lambda: hushes.append(1))._complete("a", 0) is None
    assert hushes == [1]


@pytest.mark.realtime
def test_a_second_boot_is_announced_and_the_status_line_moves_to_it(caplog):
    require("jackd", "scsynth")
    with environment.wrapping(boot, live._boot_aloud), sb.boot(driver="dummy") as first:
        status = StatusLine(session_of(first))
        assert "another engine" not in caplog.text
        with sb.boot(driver="dummy"):
            assert "another engine" in caplog.text
            Pbindef("later", amp=0).play()
            status.prepare()
            assert status.text(80).endswith("later")
        status.prepare()
        assert status.text(80).endswith("dB")
