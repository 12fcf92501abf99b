#!/usr/bin/env bash
# Tries the packages as a new user would. It builds them from a copy of the checkout, deletes that copy with its build
# folder, and runs each script of this folder (or those that are named) in an empty folder, with
#
#   DIST       the folder of the built packages
#   GIT_URL    a local git repository of the sources
#   EXAMPLES   a copy of examples/
#
# Cargo builds everything afresh each time. For a quicker run, share CARGO_TARGET_DIR and set
# CARGO_PROFILE_RELEASE_OPT_LEVEL=0, or name a folder of built libraries in PREBUILT (which `portable` cannot use).
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
(($#)) || set -- c cmake cargo java prolog python portable
export PATH="$PATH:$HOME/.cargo/bin" MYRMEX_TOOLS=${MYRMEX_TOOLS:-$root/target/tools}
unset MAKEFLAGS MAKELEVEL LD_LIBRARY_PATH CLASSPATH

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export DIST=$scratch/dist GIT_URL=file://$scratch/myrmex.git EXAMPLES=$scratch/examples

# The files as they are now, committed or not.
mkdir "$scratch/checkout" "$DIST"
cd "$root"
git ls-files -z --cached --others --exclude-standard | while IFS= read -r -d '' file; do
    if [[ -e $file ]]; then printf '%s\0' "$file"; fi
done | tar --null -T - -cf - | tar -C "$scratch/checkout" -xf -
cd "$scratch/checkout"
git init --quiet
git add --all
git -c user.name=test -c user.email=test@example.invalid commit --quiet --message 'The sources'
git clone --quiet --bare . "$scratch/myrmex.git"
cp -R examples "$EXAMPLES"

for name; do
    case $name in
        c) make dist install PREFIX="$DIST/installed" ;;
        java) make jar ;;
        prolog) make pack ;;
        python) make wheel ;;
        portable) make needs-qemu dist jar ;;
    esac
done
if [[ -d target/dist ]]; then cp -R target/dist/. "$DIST"; fi
cd "$scratch"
rm -rf checkout

for name; do
    echo "== $name"
    mkdir "$scratch/$name"
    (cd "$scratch/$name" && bash -euo pipefail "$root/tests/packages/$name.sh")
done
echo "These work from their packages: $*"
