# Where `make install` puts its files, and that `make uninstall` takes away those and no others. It runs in the checkout
# as part of `make test`, on the libraries in the folder that it is given.
set -euo pipefail
source "$(dirname "$0")/common.sh"

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
places=(PREBUILT="$1" DESTDIR="$stage" PREFIX='/opt/a b&c' LIBDIR=lib/arch)
top="$stage/opt/a b&c"
mkdir -p "$top/include" && touch "$top/include/other.h"

make -s install "${places[@]}"
! grep -rF "$stage" "$top/lib/arch/pkgconfig" "$top/lib/arch/cmake" || fail 'DESTDIR is in an installed file'
eval "flags=($(PKG_CONFIG_PATH=$top/lib/arch/pkgconfig pkg-config --cflags --libs myrmex))"
[[ $(printf '%s|' "${flags[@]}") == '-I/opt/a b&c/include|-L/opt/a b&c/lib/arch|-lmyrmex|' ]] || fail "${flags[*]}"

EXAMPLES=$PWD/examples
try_command "$top/bin/myrmex"
cmake_build examples/c "$stage/build" -Dmyrmex_DIR="$top/lib/arch/cmake/myrmex" >/dev/null
try_colour "$stage/build/colour" 2>&1
rm -r "$stage/build"

make -s uninstall "${places[@]}"
left=$(find "$stage" ! -type d)
[[ $left == "$top/include/other.h" ]] || fail "after uninstall, there is: $left"
