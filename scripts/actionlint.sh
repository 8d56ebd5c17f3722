#!/bin/sh
# Check the GitHub workflows. Unless actionlint is on the PATH, it is installed from conda-forge
# into the folder that is given.
set -eu

PATH="$PATH:$1/bin"
if ! command -v actionlint >/dev/null; then
    if ! conda=$(command -v micromamba || command -v mamba || command -v conda); then
        echo "The workflows are not checked: that needs actionlint, or micromamba to install it."
        [ -z "${CI:-}" ]
        exit
    fi
    "$conda" create --quiet --yes --prefix "$1" --override-channels --channel conda-forge actionlint
fi
exec actionlint .github/workflows/*.yml
