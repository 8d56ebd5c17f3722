import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from scbridge.patterns.core.environment import environment
from support.sound import cents, pitch, rms, span

EXAMPLES = Path(__file__).parents[3] / "examples"
ENDLESS = "Pbind(**BLIP, midinote=72, dur=0.25).play()\n"


def seconds_of(path):
    return soundfile.info(path).duration


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "scbridge", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert "render" in done.stdout
    assert not loaded & {"numpy", "numba", "supriya", "rich", "scbridge.patterns"}


def test_version(scbridge):
    code, said = scbridge("--version")
    assert (code, said.split()[0]) == (0, "scbridge")


def test_a_seed_fixes_every_sample(scbridge, save):
    piece = save("""
        keys = [random.randint(60, 70), int(np.random.randint(70, 80))]
        Pbindef("a", instrument="saw_approx", rel=0.2, midinote=Prand(keys, inf), dur=0.2).play()
        b.wait(1)
        b.bpm = 200
        Pbindef("a", midinote=Pwhite(60, 80), amp=Pfunc(lambda: random.uniform(0.1, 0.2)))
        b.wait(5)
    """)
    takes = []
    for options in ([], ["--seed", 0], ["--seed", 1]):
        assert scbridge("render", piece, "-o", "out.wav", *options)[0] == 0
        environment.forget_names()
        takes.append(soundfile.read("out.wav")[0])
    assert rms(takes[0]) > 0.001
    assert np.array_equal(takes[0], takes[1])
    assert not np.array_equal(takes[0][:48_000], takes[2][:48_000])


def test_the_script_runs_as_python_would_run_it(scbridge, save, notes_in):
    Path("songs").mkdir()
    Path("songs/beside_the_piece.py").write_text("KEY = 64")
    piece = save(
        """
        import os
        from beside_the_piece import KEY
        assert __name__ == "__main__" and os.path.samefile(__file__, sys.argv[0])
        os.chdir("songs")
        with sb.boot() as own:
            Pbind(**BLIP, midinote=Pseq([KEY, int(sys.argv[2])]), dur=0.5).play()
        assert own is b is sb.connect("127.0.0.1")
        sys.exit()
        """,
        "songs/piece.py",
    )
    output = Path("out.wav").absolute()
    assert scbridge("render", piece, "-o", "out.wav", "--bpm", 120, "--", "--seed", 67)[0] == 0
    times, keys = notes_in(output)
    assert keys == [64, 67]
    assert times[1] == pytest.approx(0.25, abs=0.001)


def test_a_bom_and_crlf(scbridge, save, notes_in):
    piece = Path(save("Pbind(**BLIP, midinote=Pseq([69])).play()  # é"))
    piece.write_bytes(b"\xef\xbb\xbf" + piece.read_bytes().replace(b"\n", b"\r\n"))
    assert scbridge("render", piece, "-o", "out.wav")[0] == 0
    assert notes_in("out.wav")[1] == [69]


@pytest.mark.parametrize(
    ("text", "options", "keys"),
    [
        (ENDLESS + "b.wait(1)", [], [72] * 4),
        (ENDLESS + "for _ in range(10): b.wait(0.1)", [], [72] * 4),
        (ENDLESS + "b.wait(1)", ["--seconds", 1.5], [72] * 6),
        (ENDLESS, ["--seconds", 0.5], [72] * 2),
        (ENDLESS + "while True: b.wait(1)", ["--seconds", 1.5], [72] * 6),
        (ENDLESS.replace("72", "Pfunc(lambda: 72)") + "b.wait(1)", [], [72] * 4),
        (ENDLESS.replace("72", "Pfunc(lambda: 36) * 2") + "b.wait(1)", [], [72] * 4),
        ("Pbind(**BLIP, midinote=Pseq([60, 62, 64])).play()\nb.wait(0.5)", [], [60, 62, 64]),
        ("p = Pbind(**BLIP, midinote=Pseq([60, 62])).play()\nb.wait(0.5)\np.pause()", [], [60]),
    ],
)
def test_how_a_piece_ends(scbridge, save, notes_in, text, options, keys):
    assert scbridge("render", save(text), "-o", "out.wav", *options)[0] == 0
    assert notes_in("out.wav")[1] == keys
    assert seconds_of("out.wav") == options[1] if options else seconds_of("out.wav") < 3.1


def test_an_ndef_fades_where_the_script_ends(scbridge, save):
    piece = save("sb.Ndef('hum', 'rpm', freq=220, beta=0, fadeTime=0.2).play()\nb.wait(1)")
    assert scbridge("render", piece, "-o", "out.wav")[0] == 0
    samples = soundfile.read("out.wav")[0]
    assert abs(cents(pitch(span(samples, 0.5, 1)), 220)) < 5
    assert rms(span(samples, 1.19, 9)) < rms(span(samples, 0.5, 1)) / 10
    assert seconds_of("out.wav") < 1.5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Pbind(", ["piece.py", "line 7", "SyntaxError"]),
        (ENDLESS + "b.wait(1)\n1 / 0", ["line 9", "1 / 0", "ZeroDivisionError"]),
        ("Pbind(instrument='saw_aprox').play()", ["line 7", "Did you mean 'saw_approx'"]),
        ("Pbind(dur=Pseq([1, 'x'])).play()", ["line 7", "dur"]),
        ("Pbind(dur=Pfunc(lambda: b.wait(1))).play()", ["line 7", "Yield a Rest"]),
        ("b.wait(-1)", ["line 7", "beats"]),
        (ENDLESS, ["never ends", "--seconds"]),
        ("sb.Ndef('hum', 'rpm').play()", ["Ndef('hum') never ends", "--seconds"]),
        ("while True: b.wait(100)", ["still runs", "--seconds"]),
        ("Pbind(degree=0)", ["played nothing", ".play()"]),
    ],
)
def test_a_mistake_is_told_briefly_and_the_old_file_stays(scbridge, save, text, words):
    Path("out.wav").write_text("the last take")
    code, said = scbridge("render", save(text), "-o", "out.wav")
    assert code == 1
    assert [word for word in words if word not in said] == []
    assert len(said.splitlines()) < 8
    assert all("piece.py" in line for line in said.splitlines() if "File " in line)
    assert Path("out.wav").read_text() == "the last take"


@pytest.mark.parametrize(
    ("arguments", "word"),
    [
        ("render missing.py -o out.wav", "No such file"),
        ("render . -o out.wav", "directory"),
        ("render piece.py -o nowhere/out.wav", "nowhere"),
        ("render piece.py -o piece.py", ".py"),
        ("render piece.py -o out.wav --seconds 0", "seconds"),
        ("render piece.py -o out.wav --bpm nan", "bpm"),
        ("render piece.py -o out.wav --engine nonesuch", "nonesuch"),
        ("play missing.py --watch", "No such file"),
        ("play piece.py --record nowhere/out.wav", "nowhere"),
        ("play piece.py --host 127.0.0.1 --driver dummy", "one or the other"),
        ("live --driver nonesuch", "dummy"),
    ],
)
def test_bad_options(scbridge, save, arguments, word):
    save("Pbind(**BLIP, degree=Pseq([0])).play()")
    code, said = scbridge(*arguments.split())
    assert code == 1
    assert said.startswith("scbridge: ")
    assert word in said


def test_clipping_is_reported_unless_the_limiter_prevents_it(scbridge, save):
    piece = save("Pbind(**BLIP | {'amp': 9}, degree=Pseq([0])).play()")
    code, said = scbridge("render", piece, "-o", "out.wav")
    assert code == 0
    assert said.count("scbridge: The render clips") == 1
    assert "clips" not in scbridge("render", piece, "-o", "out.wav", "--limiter")[1]
    assert 0.5 < np.abs(soundfile.read("out.wav")[0]).max() <= 1


def test_a_long_render_shows_its_progress_and_can_be_interrupted(terminal, save):
    Path("out.wav").write_text("the last take")
    piece = save(ENDLESS + "while True:\n    b.wait(1)\n    time.sleep(0.05)")
    command = terminal("render", piece, "-o", "out.wav", "--seconds", 600)
    command.expect(r"Running piece.py.*\d%")
    command.sendintr()
    assert "Traceback" not in command.read()
    assert command.wait() == 130
    assert Path("out.wav").read_text() == "the last take"


@pytest.mark.parametrize(
    ("name", "arguments", "seconds"),
    [("melody", [], 18), ("sections", [], 17), ("drone", ["--", "--seconds", 3], 3)],
)
def test_the_examples_render(scbridge, name, arguments, seconds):
    code, said = scbridge("render", EXAMPLES / f"{name}.py", "-o", "out.wav", *arguments)
    assert (code, said.split()[0]) == (0, "Wrote"), said
    assert "scbridge:" not in said
    samples = soundfile.read("out.wav")[0]
    assert seconds <= seconds_of("out.wav") < seconds + 4
    assert rms(span(samples, seconds / 3, seconds / 2)) > 0.005
