#!/bin/bash
# What can be checked of a 64-bit Raspberry Pi without one, on Debian with qemu-user installed:
#   benchmarks/arm64.sh wheels          every dependency has a wheel for aarch64
#   benchmarks/arm64.sh tests [PATHS]   the offline tests pass on Debian's arm64 scsynth
# The system is not changed: packages are unpacked in $ARM64_DIR, by default a temporary folder.
set -euo pipefail
cd "$(dirname "$0")/.."
python=${PYTHON:-python3}
if [[ -n ${ARM64_DIR:-} ]]; then
    folder=$ARM64_DIR
else
    folder=$(mktemp -d)
    trap 'rm -rf "$folder"' EXIT
fi

wheels() {
    "$python" - "$folder" <<'PYTHON'
import json, subprocess, sys, tomllib
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PI = {"platform_machine": "aarch64", "sys_platform": "linux", "python_version": "3.11", "extra": ""}
PLATFORMS = ["manylinux2014_aarch64", *(f"manylinux_2_{glibc}_aarch64" for glibc in range(17, 37))]


def on_a_pi(lines):
    """pip would evaluate the markers for this machine, whatever --platform says."""
    kept = [one for one in map(Requirement, lines) if not one.marker or one.marker.evaluate(PI)]
    return {canonicalize_name(one.name): f"{one.name}{one.specifier}" for one in kept}


with open("pyproject.toml", "rb") as file:
    project = tomllib.load(file)["project"]
extras = project["optional-dependencies"]
wanted = on_a_pi(project["dependencies"] + extras["midi"] + extras["link"])
while True:
    command = [sys.executable, "-m", "pip", "install", "--dry-run", "--quiet", "--report=-"]
    command += ["--ignore-installed", "--only-binary=:all:", "--python-version=3.11"]
    command += [f"--target={sys.argv[1]}/wheels", *(f"--platform={one}" for one in PLATFORMS)]
    chosen = json.loads(subprocess.check_output([*command, *wanted.values()]))["install"]
    needed = on_a_pi(line for one in chosen for line in one["metadata"].get("requires_dist", []))
    missed = needed.keys() - {canonicalize_name(one["metadata"]["name"]) for one in chosen}
    if not missed:
        break
    wanted |= {name: needed[name] for name in missed}
print(*sorted(one["download_info"]["url"].rpartition("/")[2] for one in chosen), sep="\n")
print(f"{len(chosen)} wheels; nothing needs a compiler.")
PYTHON
}

tests() {
    command -v qemu-aarch64 >/dev/null || { echo "Needs: sudo apt install qemu-user" >&2; exit 1; }
    ARM64_DIR=$folder sh scripts/pi-stand-in.sh
    "$folder/scsynth" -v
    # An emulated scsynth cannot join this machine's JACK, so the live tests are left out.
    (($#)) || set -- tests/sc/test_score.py tests/bridge/playback/test_render.py \
        tests/bridge/{loading,mixer,sounds,stock,synthdefs,timing,voices} -m "not realtime"
    SCBRIDGE_ENGINE=$folder/scsynth "$python" -m pytest -q "$@"
}

case ${1:-} in
wheels | tests) "$@" ;;
*) sed -n '2,5s/^# //p' "$0" >&2 && exit 2 ;;
esac
