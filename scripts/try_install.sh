#!/bin/sh
# Installs the built wheel into a new environment, and takes a site through its main tasks.
#   scripts/try_install.sh                                the newest Python here, and no pins
#   scripts/try_install.sh python3.12 -c constraints.txt  that Python, and options for pip
# The tests themselves run in .venv, which `make install-dev` sets up.
set -eu
cd "$(dirname "$0")/.."
tools=${TOOLS:-.venv/bin}

newest_python() {
    for minor in $(seq 20 -1 11); do
        for each in "python3.$minor" "${PYENV_ROOT:-$HOME/.pyenv}/versions/3.$minor".*/bin/python; do
            "$each" -c "" 2>/dev/null && echo "$each" && return
        done
    done
    return 1
}

python=${1:-$(newest_python)}
[ $# = 0 ] || shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset PYTHONPATH PYTHONDONTWRITEBYTECODE

"$tools/python" -m hatchling build --target wheel --directory "$scratch"
"$python" -m venv "$scratch/venv"
"$scratch/venv/bin/pip" install --quiet --no-compile --prefer-binary "$@" "$scratch"/*.whl
"$python" --version
"$scratch/venv/bin/pip" freeze --exclude lubdub | xargs
# This also compiles most of what the site imports, so that it starts in its usual time.
LUBDUB_DATA_DIR="$scratch/data" "$scratch/venv/bin/lubdub" check
INSTALLED_LUBDUB="$scratch/venv/bin/lubdub" "$tools/python" -m pytest -q tests/deployment/test_installed.py
