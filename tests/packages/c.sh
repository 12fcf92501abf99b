# The installed files and the archive, each through pkg-config and through CMake.
source "$(dirname "$0")/common.sh"

with_pkg_config() {
    local -x PKG_CONFIG_PATH=$1/lib/pkgconfig
    cc "$EXAMPLES/c/colour.c" $(pkg-config --cflags --libs myrmex) -o colour
    c++ -std=c++17 "$EXAMPLES/cpp/configurator.cpp" $(pkg-config --cflags --libs myrmex) -o configurator
    try_colour env LD_LIBRARY_PATH="$1/lib" ./colour
    try_configurator env LD_LIBRARY_PATH="$1/lib" ./configurator
    try_command "$1/bin/myrmex"
    [[ $("$1/bin/myrmex" --version) == *"$(pkg-config --modversion myrmex)"* ]] || fail 'the versions differ'
    if [[ $(uname -s) == Linux ]]; then
        [[ $(readelf -d colour) == *'[libmyrmex.so.0]'* ]] || fail 'the host does not ask for the soname'
        ! nm -D --defined-only "$1/lib/libmyrmex.so" | grep -v ' myrmex_' || fail 'the library exports other names'
        cc -static "$EXAMPLES/c/timetable.c" $(pkg-config --static --cflags --libs myrmex) -o timetable
        try_timetable ./timetable
    fi
}

with_cmake() {
    rm -rf c cpp
    cmake_build "$EXAMPLES/c" c -DCMAKE_PREFIX_PATH="$1"
    cmake_build "$EXAMPLES/cpp" cpp -DCMAKE_PREFIX_PATH="$1"
    try_colour c/colour
    try_timetable c/timetable
    try_configurator cpp/configurator
}

with_pkg_config "$DIST/installed"
mv "$DIST/installed" 'moved here'
with_cmake "$PWD/moved here"

mkdir unpacked
tar -C unpacked --strip-components 1 -xzf "$DIST"/myrmex-*-"$(uname -m)".tar.gz
diff <(cd unpacked && find . | sort) <(cd 'moved here' && find . | sort)
with_pkg_config "$PWD/unpacked"
with_cmake "$PWD/unpacked"
