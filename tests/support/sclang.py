"""Run code in a real sclang process."""

import json
import os
import re
import subprocess
import tempfile
from pathlib import Path

from support.tools import require

_BEGIN, _END = "<<<begin>>>", "<<<end>>>"

# sclang waits for ever after an error in the file it was started with, so the code goes in a
# second file, and this one exits whatever happens.
_LAUNCHER = f"""(
var status = 1;
var path = thisProcess.nowExecutingPath.dirname +/+ "code.scd";
"{_BEGIN}".postln;
try {{
    thisProcess.interpreter.compileFile(path) !? {{ |code| code.value; status = 0 }};
}} {{ |error| error.errorString.postln }};
"\\n{_END}".postln;
status.exit;
)"""


def run_sclang(code, timeout=120, waits=False):
    """What `code` posts. It runs to its last line, with no server; a failure raises.

    Code that `waits` runs in a routine.
    """
    require("sclang")
    launcher = f"fork {{ {_LAUNCHER[1:-1]} }}" if waits else _LAUNCHER
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "code.scd").write_text(code, encoding="utf-8")
        Path(folder, "launcher.scd").write_text(launcher, encoding="utf-8")
        environment = os.environ | {
            "QT_QPA_PLATFORM": "offscreen",
            "QTWEBENGINE_DISABLE_SANDBOX": "1",
            # Keep the user's start-up file and extensions out of it.
            "XDG_CONFIG_HOME": folder,
            "XDG_DATA_HOME": folder,
            "XDG_RUNTIME_DIR": folder,
        }
        result = subprocess.run(
            ["sclang", str(Path(folder, "launcher.scd"))],
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=timeout,
        )
    posted = result.stdout.partition(_BEGIN + "\n")[2]
    output, finished, _ = posted.partition("\n" + _END)
    if result.returncode or not finished:
        raise RuntimeError(f"sclang failed:\n{(posted or result.stdout)[-3000:]}{result.stderr}")
    return output


def posted(output):
    """The JSON on each line that starts with `=>`."""
    lines = (line[2:] for line in output.splitlines() if line.startswith("=>"))
    return [json.loads(re.sub(r"-?(nan|inf)[.0]*", "NaN", line)) for line in lines]
