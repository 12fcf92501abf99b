#!/usr/bin/env bash
# Usage: cross.sh PROCESSOR FOLDER
#
# Builds the libraries and the command for Linux with glibc 2.28 on x86_64 or aarch64, with the tools that
# `tests/tools.sh cross` installs in MYRMEX_TOOLS. It leaves them in FOLDER, beside `cc`, a C compiler for that platform.
set -euo pipefail
processor=$1 folder=$2
tools=$MYRMEX_TOOLS/cross
triple=$processor-unknown-linux-gnu
compiler=$tools/bin/$processor-conda-linux-gnu-gcc
# In one folder, the two builds would outdate each other's build scripts, whose linkers differ.
built=${CARGO_TARGET_DIR:-target}/cross-$processor

# With conda's own specs, every linked file would look for its libraries in the folder of the tools. Rust's own
# linker, lld, does not find the sysroot's libraries.
mkdir -p "$folder"
printf '#!/usr/bin/env bash\nexec %q -specs=builtin.specs "$@" -fuse-ld=bfd\n' "$compiler" >"$folder/cc"
chmod +x "$folder/cc"

linker=$(echo "CARGO_TARGET_${triple}_LINKER" | tr a-z- A-Z_)
env "$linker=$(realpath "$folder/cc")" PATH="$tools/bin:$PATH" \
    cargo build --release --locked --package myrmex --package myrmex-clingo --target "$triple" --target-dir "$built"
cp "$built/$triple/release"/{myrmex,libmyrmex.so,libmyrmex.a,libclingo.so} "$folder"
