"""Windows CPython under Wine, with scbridge in a virtual environment, as a user would have it.

The first use sets it up in the user's cache folder. Later ones only bring the source up to date.
"""

import contextlib
import fcntl
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import platformdirs

ROOT = Path(__file__).parents[2]
# With a space, a letter that Windows' Western code page has, and one that it lacks.
USER = "José Dvořák"
_NOT_FOR_TESTS = {"import-linter", "mypy", "ruff", "uv"}
# Wine 8 lacks that call, and shutil does without if Python seems to lack it too.
_WITHOUT_COPYFILE2 = "import _winapi\nvars(_winapi).pop('CopyFile2', None)\n"


class Wine:
    def __init__(self, version):
        self.version, self._requirements = version, _requirements(version)
        self.folder = platformdirs.user_cache_path("scbridge-wine") / version
        self.drive = self.folder / "prefix/drive_c"
        home = self.drive / "users" / USER
        self._base, self._venv = home / "Python", home / "venv"
        self.python, self.source = self._venv / "Scripts/python.exe", home / "scbridge"
        self.environment = {
            "HOME": str(self.folder),
            "USER": USER,
            "PATH": os.environ["PATH"],
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(self.drive.parent),
            "WINEARCH": "win64",
            "WINEDEBUG": "-all",
            # No .NET, browser, debugger or menu entries; Microsoft's C library before Wine's.
            "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=;ucrtbase=n,b",
            "WINEPATH": ";".join(
                map(self.path, [self.python.parent, self._base, self._base / "Library/bin"])
            ),
            "PULSE_SERVER": "unix:/dev/null",  # never the desktop's own
            "MPLBACKEND": "agg",  # Tk crashes under Wine 8
        }

    def path(self, path):
        """What Windows calls a file."""
        inside = path.is_relative_to(self.drive)
        return (f"C:/{path.relative_to(self.drive)}" if inside else f"Z:{path}").replace("/", "\\")

    def run(self, program, *arguments, check=True):
        """Run a Windows program in the copy of the source, and give its exit code."""
        program = self.path(program) if isinstance(program, Path) else program
        # Through a pipe, as Windows Python cannot write to a Linux file or terminal.
        with subprocess.Popen(
            ["wine", program, *arguments],
            cwd=self.source,
            env=self.environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process:
            process.stdin.close()
            while text := process.stdout.read1():
                # As it ends, Wine's server may list what it still holds, after pytest's summary.
                shown, *rest = re.split(rb"(?m)^0x[0-9a-f]{8,}:\d+: ", text, maxsplit=1)
                print(shown.decode("cp1252", "replace").replace("\r", ""), end="", flush=True)
                if rest:
                    process.stdout.read()
        if check and process.returncode:
            sys.exit(f"{program} {' '.join(arguments)} failed under Wine.")
        return process.returncode

    @contextlib.contextmanager
    def ready(self):
        """Set it up, and end all its programs afterwards. A second user waits for the first."""
        self.source.mkdir(parents=True, exist_ok=True)
        with open(self.folder / "lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            try:
                self._once("Wine", "", self._make_prefix)
                self._once("Python", self.version, self._install_python)
                self._once(
                    "dependencies", "\n".join(self._requirements), self._install_requirements
                )
                self._install_scbridge()
                yield self
            finally:
                subprocess.run(["wineserver", "--kill"], env=self.environment)

    def _once(self, name, state, step):
        done = self.folder / f"{name}.done"
        if not done.exists() or done.read_text() != state:
            print(f"Setting up {name} in {self.folder}...", flush=True)
            step()
            done.write_text(state)

    def _make_prefix(self):
        self.run("wineboot", "--init")
        self.run("winecfg", "-v", "win10")
        code, library = self.folder / "prng.o", self.drive / "windows/system32/bcryptprimitives.dll"
        if not library.exists():
            _call("x86_64-w64-mingw32-as", Path(__file__).with_name("prng.s"), "-o", code)
            _call("x86_64-w64-mingw32-ld", "--dll", "--entry", "0", code, "-o", library)

    def _install_python(self):
        conda = next(filter(shutil.which, ["micromamba", "mamba", "conda"]), None)
        if not conda:
            sys.exit("Windows Python comes from conda-forge. Install micromamba, mamba or conda.")
        shutil.rmtree(self._base, ignore_errors=True)
        _call(
            *(conda, "create", "--quiet", "--yes", "--prefix", self._base),
            *("--override-channels", "--channel", "conda-forge", f"python={self.version}"),
            CONDA_SUBDIR="win-64",
            CONDA_OVERRIDE_WIN="10",
        )
        (self._base / "DLLs/_wmi.pyd").unlink(missing_ok=True)  # Wine's WMI makes it fail
        (self._base / "Lib/sitecustomize.py").write_text(_WITHOUT_COPYFILE2)
        self.run(self._base / "python.exe", "-m", "venv", "--without-pip", self.path(self._venv))

    def _install_requirements(self):
        _call(
            *(sys.executable, "-m", "uv", "pip", "install", "--quiet", "--only-binary", ":all:"),
            *("--target", self._venv / "Lib/site-packages", "--link-mode", "copy"),
            *("--python-platform", "x86_64-pc-windows-msvc", "--python-version", self.version),
            *self._requirements,
        )

    def _install_scbridge(self):
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        names = subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")
        shutil.rmtree(self.source)
        for name in names:
            if (ROOT / name).is_file():
                (self.source / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(ROOT / name, self.source / name)
        options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--no-compile"]
        self.run(self.python, "-m", "pip", "install", *options, ".")


def _requirements(version):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = project["optional-dependencies"]
    midi = extras["midi"] if version in ("3.11", "3.12") else []  # later ones have no wheel
    return sorted({"pip", *project["dependencies"], *extras["dev"], *midi} - _NOT_FOR_TESTS)


def _call(*command, **variables):
    if subprocess.run(command, env=os.environ | variables).returncode:
        sys.exit(f"This failed: {' '.join(map(str, command))}")
