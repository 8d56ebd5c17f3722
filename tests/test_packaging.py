"""The package as others get it: from a wheel or a git URL, away from the checkout."""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import numpy as np
import pytest
import soundfile
from packaging.requirements import Requirement

from support.tools import require

ROOT = Path(__file__).parents[1]
FOLDERS = {
    "bridge": "scbridge",
    **{name: f"scbridge/{name}" for name in ("kernels", "patterns", "sc")},
}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a git URL, so that it holds nothing that a clone would lack."""
    require("git")
    folder = tmp_path_factory.mktemp("packaging")
    source = folder / "source"
    for name in FOLDERS:
        shutil.copytree(ROOT / name, source / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    run("git", "init", "-q", cwd=source)
    run("git", "add", ".", cwd=source)
    author = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@localhost",
        "-c",
        "commit.gpgsign=false",
    ]
    run("git", *author, "commit", "-qm", "test", cwd=source)
    options = ["--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir", "-w", folder]
    run(sys.executable, "-m", "pip", "wheel", *options, f"git+{source.as_uri()}")
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_module(wheel):
    wanted = {
        f"{package}/{path.relative_to(ROOT / folder).as_posix()}"
        for folder, package in FOLDERS.items()
        for path in (ROOT / folder).rglob("*.py")
    }
    assert wanted | {"scbridge/py.typed"} <= set(zipfile.ZipFile(wheel).namelist())


def test_the_installed_wheel_renders_the_demo_with_no_system_engine(wheel, tmp_path):
    pytest.importorskip("nanosynth")
    site = tmp_path / "site"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, wheel)
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site), "PATH": ""}}
    where = run(sys.executable, "-c", "import scbridge.sc as sc; print(sc.__file__)", **options)
    assert where.startswith(str(site))
    script = site / "bin" / ("scbridge.exe" if sys.platform == "win32" else "scbridge")
    run(sys.executable, script, "demo", "-o", "demo.wav", **options)
    assert np.abs(soundfile.read(tmp_path / "demo.wav")[0]).max() > 0.1


@pytest.mark.parametrize(
    ("system", "machine", "has_embedded_engine", "has_new_numba"),
    [
        ("linux", "x86_64", True, True),
        ("linux", "aarch64", False, True),
        ("darwin", "arm64", True, True),
        ("darwin", "x86_64", False, False),
        ("win32", "AMD64", True, True),
        ("win32", "ARM64", False, True),
    ],
)
def test_no_system_is_asked_for_what_has_no_wheel_there(
    system, machine, has_embedded_engine, has_new_numba
):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    there = {"sys_platform": system, "platform_machine": machine}
    listed = map(Requirement, project["dependencies"])
    asked = [one for one in listed if not one.marker or one.marker.evaluate(there)]
    assert any(one.name == "nanosynth" for one in asked) == has_embedded_engine
    assert all("0.63" in one.specifier for one in asked if one.name == "numba") == has_new_numba


def test_patterns_load_nothing_heavy():
    code = "import sys, scbridge.patterns; print(*sys.modules)"
    assert not {"numba", "numpy", "supriya"} & set(run(sys.executable, "-c", code).split())
