"""Have pyright check the manual's code that uses scbridge.ugens, as a user's editor would."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def code_of(page):
    """With the prose blanked out, so that lines keep their numbers."""
    text = page.read_text("utf-8")
    if page.suffix == ".py":
        return text
    parts = re.split(r"(?<=```python\n)(.*?)(?=```)", text, flags=re.DOTALL)
    return "".join(one if i % 2 else "\n" * one.count("\n") for i, one in enumerate(parts))


with tempfile.TemporaryDirectory() as folder:
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/*.py")]:
        if "scbridge.ugens" in (code := code_of(page)):
            name = re.sub(r"\W", "_", str(page.relative_to(ROOT)))
            Path(folder, f"{name}.py").write_text(code, "utf-8")
    Path(folder, "pyrightconfig.json").write_text('{"reportWildcardImportFromLibrary": false}')
    command = [sys.executable, "-m", "pyright", "--pythonpath", sys.executable, "-p", folder]
    offline = os.environ | {"PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}  # no look for a newer version
    sys.exit(subprocess.run(command, env=offline).returncode)
