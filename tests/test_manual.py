"""The code in the manual and the examples runs, and the manual's links lead somewhere."""

import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
import typer

import scbridge as sb
from scbridge.cli.main import app
from support.tools import require

ROOT = Path(__file__).parents[1]
# These need a MIDI system, a network namespace or a server, and run with the tests of those.
RUN_ELSEWHERE = {"studio.md", "devices.md", "raspberry-pi.md", "link.py"}
MANUAL, REFERENCE = (sorted(ROOT.glob(f"{folder}/*.md")) for folder in ("docs", "docs/reference"))
PAGES = [ROOT / "README.md", *MANUAL, *REFERENCE]
EXAMPLES = [path for path in sorted(ROOT.glob("examples/*.py")) if path.name not in RUN_ELSEWHERE]


def code_of(page):
    return "\n".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def run(*arguments, cwd):
    done = subprocess.run([sys.executable, *arguments], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def assert_nothing_is_ignored(done):
    signs = "id you mean|is ignored|does nothing|only as|counts as the end|not heard|no event type"
    assert not re.search(signs, done.stderr), done.stderr


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, marks=[pytest.mark.realtime] if "sb.boot(" in code_of(page) else [])
        for page in PAGES
        if code_of(page) and page.name not in RUN_ELSEWHERE
    ],
    ids=name_of,
)
def test_the_code_of_a_page_runs(page, tmp_path):
    code = code_of(page).replace("sb.boot()", 'sb.boot(driver="dummy")')
    if "sb.boot(" in code:
        require("jackd", "scsynth")
    (tmp_path / "page.py").write_text(code, "utf-8")
    assert_nothing_is_ignored(run("page.py", cwd=tmp_path))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
            assert anchor in slugs, f"{file}#{anchor}"


def test_the_readme_leads_to_every_page():
    manual = PAGES[0].read_text("utf-8").partition("## Manual")[2]
    assert [page.name for page in MANUAL if f"(docs/{page.name})" not in manual] == []


def test_the_reference_leads_to_each_of_its_pages():
    contents = (ROOT / "docs/reference.md").read_text("utf-8").partition("\n## ")[0]
    assert [page.name for page in REFERENCE if f"(reference/{page.name})" not in contents] == []


def test_the_reference_has_every_name_and_option():
    text = (ROOT / "docs/reference.md").read_text("utf-8")
    names = [f"sb.{name}" for name in sb.__all__ if name != "Bridge"]
    names += [name for name in dir(sb.Bridge) if not name.startswith("_")]
    for function in filter(inspect.isfunction, (getattr(sb, name) for name in sb.__all__)):
        names += inspect.signature(function).parameters
    code = " ".join(re.findall(r"`+([^`]+)`+", text))
    assert [name for name in names if not re.search(rf"\b{name}\b", code)] == []


def test_the_architecture_names_every_folder():
    text = (ROOT / "docs/architecture.md").read_text("utf-8")
    folders = [
        path.parent
        for top in ("bridge", "kernels", "patterns", "sc")
        for path in ROOT.glob(f"{top}/*/__init__.py")
    ]
    assert [folder for folder in folders if f"`{folder.name}/`" not in text] == []


def test_every_command_line_that_is_shown_is_accepted():
    commands = typer.main.get_command(app).commands
    text = "\n".join(path.read_text("utf-8") for path in [*PAGES, *ROOT.glob("examples/*.py")])
    lines = re.findall(rf"^ *scbridge ((?:{'|'.join(commands)}) [^#>\n]*)", text, re.MULTILINE)
    assert len(lines) > 20
    for name, *arguments in map(shlex.split, lines):
        commands[name].make_context(name, arguments)


def assert_sounds(path):
    peak = np.abs(soundfile.read(path)[0]).max()
    assert 0.01 < peak <= 1


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_an_example_renders(example, tmp_path):
    ends = {"drone.py": ["--", "--seconds", "3"], "live_set.py": ["--seconds", "15"]}
    short = ends.get(example.name, [])
    done = run("-m", "scbridge", "render", example, "-o", "out.wav", *short, cwd=tmp_path)
    assert_nothing_is_ignored(done)
    assert_sounds(tmp_path / "out.wav")


@pytest.mark.realtime
@pytest.mark.long
def test_the_tour_plays_live_without_missing_a_note(tmp_path):
    require("jackd", "scsynth")
    options = ["--driver", "dummy", "--latency", "0.5", "--record", "out.wav"]
    done = run("-m", "scbridge", "play", ROOT / "examples/tour.py", *options, cwd=tmp_path)
    assert "left out" not in done.stderr
    assert_sounds(tmp_path / "out.wav")
