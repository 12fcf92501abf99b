# The sources from a git URL: through FetchContent, static and shared, and through CMake's own install.
source "$(dirname "$0")/common.sh"

# All three builds are of the same sources, so they may share what Cargo makes.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/cargo}

for shared in OFF ON; do
    cmake_build "$EXAMPLES/cpp" fetched -DMYRMEX_URL="$GIT_URL" -DBUILD_SHARED_LIBS=$shared \
        -DMYRMEX_PREBUILT="${PREBUILT-}"
    try_configurator fetched/configurator
done

cmake_build fetched/_deps/myrmex-src top -DMYRMEX_PREBUILT="${PREBUILT-}"
cmake --install top --prefix "$PWD/prefix"
rm -rf fetched top cargo
cmake_build "$EXAMPLES/c" c -DCMAKE_PREFIX_PATH="$PWD/prefix"
try_colour c/colour
try_command prefix/bin/myrmex
