#!/usr/bin/env bash
# Gradescope runs this once, when it builds the image. Any failure stops the build.
set -euo pipefail
umask 022
source_folder=$(cd "$(dirname "$0")" && pwd)
root=$(dirname "$source_folder")
venv=$root/venv

export DEBIAN_FRONTEND=noninteractive
apt-get update
apt-get install -y --no-install-recommends python3 python3-venv libseccomp2 ca-certificates

# Students have a newer Python than the image, whose own must stay as it is for Gradescope's use.
/usr/bin/python3 -m venv "$root/installer"
"$root/installer/bin/python" -m pip install --no-cache-dir --only-binary :all: py-rattler==0.28.0
RATTLER_CACHE_DIR=$root/installer/cache \
    "$root/installer/bin/python" "$source_folder/install_python.py" "$root/python"
rm -rf "$root/installer"

"$root/python/bin/python" -m venv "$venv"
"$venv/bin/python" -m pip install --no-cache-dir --only-binary :all: \
    -r "$source_folder/requirements.txt" -c "$source_folder/requirements.lock"

# Fails now, and not on a student's submission, if anything is missing. Fills the caches too.
cd "$source_folder/checker"
"$venv/bin/python" -m compileall -q autograder
"$venv/bin/python" -c "import matplotlib.pyplot, py_landlock, pyseccomp, autograder.entry.hosted"
