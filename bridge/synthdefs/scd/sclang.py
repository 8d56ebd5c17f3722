"""Having sclang compile SynthDef expressions, in a child that runs nothing else."""

import glob
import json
import os
import re
import shutil
import sys
import tempfile
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import platformdirs

from scbridge.sc.errors import BridgeError
from scbridge.sc.monotonic import monotonic
from scbridge.sc.packages import how_to_install
from scbridge.sc.processes.child import Child, how_it_ended

START_SECONDS = 60.0  # a Raspberry Pi with many Quarks is slow to compile its class library
SECONDS_EACH = 10.0

_APP_FOLDERS = (
    "/Applications/SuperCollider.app/Contents/MacOS",
    "/Applications/SuperCollider/SuperCollider.app/Contents/MacOS",
    "~/Applications/SuperCollider.app/Contents/MacOS",
    "C:/Program Files/SuperCollider*",
    "C:/Program Files (x86)/SuperCollider*",
)
_MARK = "scbridge compiles "
_BROKEN_LIBRARY = "Library has not been compiled successfully"
_POSTED_LINES = 40

# A user's start-up file may boot a server or play, and their archive is not ours to rewrite.
_OVERRIDES = "+ Platform { loadStartupFiles {} }\n+ Archive { *read {} *write {} }\n"

# Each runs in a Routine of its own, with a seed, so that rrand gives the same SynthDef every time.
_LAUNCHER = f"""(
var folder = thisProcess.nowExecutingPath.dirname;
COUNT.do {{ |i|
    ("\\n{_MARK}" ++ i).postln;
    Routine {{
        thisThread.randSeed = 1;
        try {{
            thisProcess.interpreter.compileFile(folder +/+ i ++ ".scd") !? {{ |code|
                var bytes = code.value.asBytes;
                File.use(folder +/+ i ++ ".scsyndef", "wb", _.write(bytes));
            }}
        }} {{ |error| error.errorString.postln }}
    }}.next
}};
"\\n{_MARK}COUNT".postln;
0.exit
)"""


class Stuck(Exception):
    """sclang hung or ended over the expression at `index`."""

    def __init__(self, index: int, reason: str) -> None:
        super().__init__(reason)
        self.index = index


def find_sclang() -> str:
    folders = [found for where in _APP_FOLDERS for found in glob.glob(os.path.expanduser(where))]
    if path := shutil.which("sclang") or shutil.which(
        "sclang", path=os.pathsep.join(folders[::-1])
    ):
        return path
    raise BridgeError(
        f"A .scd file needs sclang. Install it ({how_to_install('sclang')}), "
        "or load a .scsyndef file, which SynthDef(...).writeDefFile writes on any machine."
    )


def _library_paths() -> dict[str, list[str]]:
    """The folders that the user's sclang_conf.yaml adds and leaves out, such as their Quarks."""
    paths: dict[str, list[str]] = {"includePaths": [], "excludePaths": []}
    file = platformdirs.user_config_path("SuperCollider", appauthor=False) / "sclang_conf.yaml"
    with suppress(OSError):
        section: list[str] = []
        for line in file.read_text("utf-8", "replace").splitlines():
            if item := re.fullmatch(r"\s*-\s+(.+?)\s*", line):
                section.append(item[1].strip("\"'"))
            elif key := re.match(r"(\w+):", line):
                section = paths.get(key[1], [])
    return paths


class _Transcript:
    """What sclang posts over each expression. Before the first, `index` is -1."""

    def __init__(self) -> None:
        self.index, self.deadline = -1, monotonic() + START_SECONDS
        self.posted: dict[int, deque[str]] = {-1: deque(maxlen=_POSTED_LINES)}

    def add(self, line: str) -> None:
        if line.startswith(_MARK):
            index = int(line.removeprefix(_MARK))
            self.posted[index] = deque(maxlen=_POSTED_LINES)
            self.index, self.deadline = index, monotonic() + SECONDS_EACH
        else:
            self.posted[self.index].append(line)
            if line.startswith(_BROKEN_LIBRARY):
                self.deadline = 0


def _run(program: str, folder: Path, count: int) -> _Transcript:
    (folder / "classes").mkdir()
    (folder / "classes/overrides.sc").write_text(_OVERRIDES, "utf-8")
    paths = _library_paths()
    paths["includePaths"].append(str(folder / "classes"))
    (folder / "library.yaml").write_text(json.dumps(paths, ensure_ascii=False), "utf-8")
    (folder / "launcher.scd").write_text(_LAUNCHER.replace("COUNT", str(count)), "utf-8")
    headless = {"QT_QPA_PLATFORM": "offscreen", "QTWEBENGINE_DISABLE_SANDBOX": "1"}
    transcript = _Transcript()
    child = Child(
        # Port 0 leaves 57120 to an sclang that the user starts meanwhile.
        [program, "-u", "0", "-l", str(folder / "library.yaml"), str(folder / "launcher.scd")],
        env=headless if sys.platform == "linux" else None,
        on_line=transcript.add,
        owner_folder=folder,
    )
    try:
        while (code := child.wait(0.05)) is None and monotonic() < transcript.deadline:
            pass
    finally:
        child.stop()
    if transcript.index < 0:
        how = "did not start" if code is None else how_it_ended(code)
        raise BridgeError(f"{program} {how}. It said:\n{child.last_lines(12)}")
    if transcript.index < count:
        slow = f"was still at it after {SECONDS_EACH:g} s. Is there a loop that never ends?"
        raise Stuck(transcript.index, f"sclang {slow if code is None else how_it_ended(code)}")
    return transcript


def compile_each(program: str, expressions: Sequence[str]) -> list[bytes | list[str]]:
    """For each, a .scsyndef file's bytes, or else the lines that sclang posted."""
    with tempfile.TemporaryDirectory(prefix="scbridge-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for i, text in enumerate(expressions):
            (folder / f"{i}.scd").write_bytes(text.encode())
        posted = _run(program, folder, len(expressions)).posted
        files = [folder / f"{i}.scsyndef" for i in range(len(expressions))]
        return [one.read_bytes() if one.exists() else [*posted[i]] for i, one in enumerate(files)]
