# The Python package from the wheel, from a folder and from a git URL.
set -euo pipefail
source "$(dirname "$0")/common.sh"

git clone --quiet "$GIT_URL" folder
python3 -m venv venv
for source in "$DIST"/myrmex-*-manylinux_*_"$(uname -m)".whl ./folder "git+$GIT_URL"; do
    venv/bin/pip install --quiet --disable-pip-version-check "$source"
    expect '92 models on myrmex' venv/bin/python -m myrmex "$EXAMPLES/clingo/count.py" "$EXAMPLES/queens.lp"
    venv/bin/pip uninstall --quiet --yes myrmex
done
