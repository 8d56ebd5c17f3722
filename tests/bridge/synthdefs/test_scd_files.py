"""SynthDefs from .scd files, compiled by the real sclang."""

import time
import uuid

import pytest

import scbridge as sb
from scbridge.patterns import *
from scbridge.sounds.user_synthdef import sounds_in
from scbridge.synthdefs.scd import file, sclang
from scbridge.synthdefs.scd.source import decoded, expressions
from support.sound import scripted
from support.synthdefs import shown_at
from support.tools import require


@pytest.fixture(autouse=True)
def _needs_sclang():
    require("sclang")


def level(name, value):
    """The comment keeps it out of the cache."""
    return rf"""SynthDef(\{name}, {{ |out, gate = 1| // {uuid.uuid4()}
        Out.ar(out, DC.ar({value}) * Linen.kr(gate, 0, 1, 0, 2) ! 2)
    }}).add;
    """


def found(text):
    return [(one.line, one.text) for one in expressions(text)]


@pytest.mark.parametrize(
    "text",
    [
        r"// SynthDef(\a, {})",
        r"/* /* nested */ SynthDef(\a, {}) */",
        r'"a \" SynthDef(\\a, {})"',
        r"'SynthDef(a)'",
        r"SynthDef.wrap({}); MySynthDef(\a); ~SynthDef(1); \SynthDef (1)",
    ],
)
def test_what_only_looks_like_a_synthdef_is_passed_over(text):
    assert found(text) == []


@pytest.mark.parametrize(
    "expression",
    [
        r"SynthDef(\a, { $); $\"; $'; \b })",
        'SynthDef.new ("a)", { /* ) */ 1 // it\'s )\n}, metadata: (b: [1]))',
        r"SynthDef(\a) { |x| [x] }",
        r"SynthDef('}', { SynthDef(\inner, {}) })",
    ],
)
def test_an_expression_ends_at_its_own_bracket(expression):
    assert found(f"$\"; it's\n(\nx = {expression}.play;\n)") == [(3, expression)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_editor_may_have_saved_it(encoding, newline):
    data = f"// Zé{newline}SynthDef(\\a,\xa0{{}})".encode(encoding)
    assert found(decoded(data)) == [(2, r"SynthDef(\a, {})")]


def test_only_the_synthdefs_run_and_they_are_compiled_once(tmp_path, monkeypatch, caplog):
    def touch(name):
        return f'File.use("{(tmp_path / name).as_posix()}.ran", "w", {{}});'

    settings, quark = tmp_path / "config/SuperCollider", tmp_path / "a quark"
    settings.mkdir(parents=True)
    quark.mkdir()
    (quark / "Quarter.sc").write_text("Quarter { *level { ^0.25 } }")
    (settings / "sclang_conf.yaml").write_text(
        f"includePaths:\n    -   {quark}\nexcludePaths:\n    []"
    )
    (settings / "startup.scd").write_text(touch("startup"))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(settings.parent))
    path = tmp_path / "my set.scd"
    synthdefs = [level("one", 0.125), level("needy", "~level"), level("two", "Quarter.level")]
    path.write_text(
        f"s.waitForBoot {{ ~level = s.sampleRate; {touch('before')}\n{''.join(synthdefs)} }}"
    )

    def script(bridge):
        assert bridge.add(path).name == "one"
        monkeypatch.setattr(file, "compile_each", None)
        path.write_text(path.read_text() + touch("after"))
        bridge.add(path)
        bridge.play(Pbind(instrument=Pseq(["two", path]), dur=0.2, legato=1), quant=0)

    assert shown_at(scripted(script, 0.4), 0.1, 0.3) == [0.25, 0.125]
    assert not list(tmp_path.glob("*.ran"))
    assert "left out" in caplog.text and "line 6" in caplog.text and "~level" in caplog.text


def test_a_synthdef_has_the_plain_values_and_functions_before_it(tmp_path, caplog):
    ran = tmp_path / "ran"
    path = tmp_path / "set.scd"
    path.write_text(f"""(
        var count = 2, shares = (1..count).reciprocal, gate = {{ unknown }};
        var touch = {{ File.use("{ran}", "w", _.write("")); 1 }};
        ~base = 1/16; ~base = ~base * 2; // a comment; with a semicolon
        ~scaled = {{ |x| x * ~base }};
        {{ ~base = 1 }};
        n = -1.abs / 2;
        a = touch.value; b = touch ! 2; c = touch.(); d = "touch {ran}" systemCmd: 1;
        e = [1]; e[0] = 2; i = 1;
        {level("summed", "shares.sum / 4")}{level("called", "~scaled.(count)")}{level("short", "n")}
        n = 0;
        {"".join(level(name, name) for name in "abcde")}
        2.do {{ |i| {level("looped", "i")} }};
    )""")

    def script(bridge):
        bridge.add(path)
        names = Pseq(["summed", "called", "short"])
        bridge.play(Pbind(instrument=names, dur=0.2, legato=1), quant=0)

    assert shown_at(scripted(script, 0.6), 0.1, 0.3, 0.5) == [0.375, 0.25, 0.5]
    assert not ran.exists()
    assert all(f"so {name} has no value" in caplog.text for name in "abcdei")


def test_each_mistake_is_told_with_its_line(tmp_path):
    path = tmp_path / "mistakes.scd"
    mistakes = ["1 + + ;", "SinOsk.ar", "SinOsc.ar * nowhere", "Saw.ar.lagg", "Out.ar(0, Saw.kr)"]
    path.write_text("".join(f"// {one}\nSynthDef(\\a, {{\n{one}\n}}).add;\n" for one in mistakes))
    with pytest.raises(ValueError) as caught:
        sb.render(Pbind(instrument=path), seconds=0.1)
    told = str(caught.value).split(f"{path}, ")[1:]
    reasons = ["syntax error", "Class not defined", "nowhere", "lagg", "not audio rate"]
    assert len(told) == len(reasons)
    for i, (message, reason) in enumerate(zip(told, reasons, strict=True)):
        assert message.startswith(f"line {3 + 4 * i}: ") and reason in message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Pbind().play", "has no SynthDef"),
        ("\nSynthDef(\\a, {\nSaw.ar(\n}).add", r"line 4: this } does not match the \( on line 3"),
        ("\nSynthDef(\\a, {", "line 2: this { is never closed"),
        (r"{\rtf1 SynthDef(\\a, \{\})}", "rich text"),
        ("\nSynthDef(\\a, { loop { 1.postln } })", "line 2: sclang was still at it after 0.3 s"),
    ],
)
def test_a_file_that_gives_nothing_says_why(text, message, monkeypatch):
    monkeypatch.setattr(sclang, "SECONDS_EACH", 0.3)
    with pytest.raises(ValueError, match=message):
        sounds_in(text.encode(), "a.scd")


def test_random_choices_are_the_same_every_time():
    program, text = sclang.find_sclang(), r"SynthDef(\a, { Out.ar(0, DC.ar(1.0.rand)) })"
    first, second = sclang.compile_each(program, [text, text])
    assert first.startswith(b"SCgf") and first == second


def test_without_sclang_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(sclang, "_APP_FOLDERS", ())
    with pytest.raises(sb.BridgeError, match=r"needs sclang. Install it \(.*supercollider"):
        sounds_in(level("a", 1).encode(), "a.scd")


@pytest.mark.realtime
def test_live_a_file_is_compiled_off_the_scheduler_and_followed(bridge, listen, tmp_path, caplog):
    path = tmp_path / "live.scd"
    path.write_text(level("live", 0.1))
    heard = listen(bridge)
    bridge.play(Pbind(instrument=Pfunc(lambda: path), dur=0.25, legato=1), quant=0)
    time.sleep(2.5)
    path.write_text(level("live", "SinOsk.kr"))
    deadline = time.time() + 20
    while "plays on as it was" not in caplog.text and time.time() < deadline:
        time.sleep(0.1)
    time.sleep(0.5)
    assert "line 2: Class not defined" in caplog.text
    assert heard()[-2000, 0] == pytest.approx(0.1)
