"""Run the benchmarks, each in a process of its own: `make bench`, or `make bench TOPICS=voices`."""

import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
USUAL = [
    "voices",
    "function_speed",
    "kernel_speed",
    "pattern_speed",
    "bundles",
    "upload_speed",
    "sample_library",
    "start_up",
    "graphs",
    "live_timing",
    "note_delay",
    "growth",
    "vectorised",
]

topics = sys.argv[1:] or USUAL
known = sorted({path.stem for path in HERE.glob("*.py")} - {"run", "harness"})
if unknown := set(topics) - set(known):
    sys.exit(f"There is no benchmark {', '.join(unknown)}. There are: {', '.join(known)}.")
environment = {**os.environ, "PYTHONPATH": str(HERE.parent / "tests")}
print("| Work | scbridge | Peer | Ratio | Target |\n|---|---|---|---|---|", flush=True)
runs = [subprocess.run([sys.executable, HERE / f"{topic}.py"], env=environment) for topic in topics]
sys.exit(max(abs(run.returncode) for run in runs))
