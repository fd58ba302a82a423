#!/usr/bin/env bash
# Gradescope runs this once, when it builds the image. Any failure stops the build.
set -euo pipefail
umask 022
source_folder=$(cd "$(dirname "$0")" && pwd)
venv=$(dirname "$source_folder")/venv

export DEBIAN_FRONTEND=noninteractive
apt-get update
apt-get install -y --no-install-recommends python3 python3-venv libseccomp2

/usr/bin/python3 -m venv "$venv"
"$venv/bin/python" -m pip install --no-cache-dir --only-binary :all: \
    -r "$source_folder/requirements.txt" -c "$source_folder/requirements.lock"

# Fails now, and not on a student's submission, if anything is missing. Fills the caches too.
cd "$source_folder/checker"
"$venv/bin/python" -m compileall -q autograder
"$venv/bin/python" -c "import matplotlib.pyplot, py_landlock, pyseccomp, autograder.doors.hosted"
