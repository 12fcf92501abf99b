#!/bin/sh
# Puts the libraries, the headers, the command and the files for pkg-config and CMake under a prefix, or takes them
# away. The Makefile and CMakeLists.txt both call it.
#
#   install.sh install BUILT    BUILT is the folder into which Cargo has built
#   install.sh portable BUILT   the same, for an archive that may be unpacked anywhere
#   install.sh uninstall
#
# PREFIX, LIBDIR, DESTDIR, CC and LDFLAGS come from the environment.
set -eu
umask 022

fail() {
    echo "error: $1" >&2
    exit 1
}

root=$(cd "$(dirname "$0")/../.." && pwd)
version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml")
major=${version%%.*}

prefix=${PREFIX-/usr/local}
case $prefix in
    '' | /*) ;;
    '~' | '~/'*) prefix=$HOME${prefix#?} ;;
    *) prefix=$PWD/$prefix ;;
esac
prefix=${prefix%/}
libdir=${LIBDIR:-lib}
libdir=${libdir#"$prefix"/}
libdir=${libdir%/}
case /$libdir/ in
    *//* | */../* | */./*) fail "LIBDIR must name a folder inside PREFIX, such as lib64, but is $LIBDIR" ;;
esac
top=${DESTDIR-}$prefix
lib=$top/$libdir

if [ "$(uname -s)" = Darwin ]; then
    linked=libmyrmex.dylib soname=libmyrmex.$major.dylib shared=libmyrmex.$version.dylib
    identity=@rpath/$soname system_libraries='-liconv -lm'
else
    linked=libmyrmex.so soname=libmyrmex.so.$major shared=libmyrmex.so.$version
    identity=$soname system_libraries='-lpthread -ldl -lm'
fi

# Cargo's own shared library has no soname, so that hosts can run against the build folder. The one to install is
# linked from the static library, which takes seconds where a second Rust build would take minutes.
link_shared() {
    if [ "$identity" != "$soname" ]; then
        cp "$1/$linked" "$2"
        install_name_tool -id "$identity" "$2"
        return
    fi
    echo '{ global: myrmex_*; local: *; };' >"$scratch/exports"
    wanted=$(sed -n '/^typedef/d; s/^[a-z].*[ *]\(myrmex_[a-z0-9_]*\)(.*/-Wl,-u,\1/p' "$root/include/myrmex.h")
    ${CC:-cc} -shared -o "$2" -Wl,-soname,"$soname" -Wl,--version-script="$scratch/exports" \
        -Wl,--gc-sections,--strip-debug,-z,defs,-z,relro,-z,now,-z,noexecstack ${LDFLAGS-} \
        $wanted "$1/libmyrmex.a" $system_libraries
}

# Writes a template of this folder into a folder, with a given list of system libraries.
fill() {
    sed -e "s|@prefix@|$pc_prefix|; s|@libdir@|$libdir|; s|@libdir_to_prefix@|$libdir_to_prefix|" \
        -e "s|@version@|$version|; s|@major@|$major|; s|@shared@|$shared|; s|@identity@|$identity|" \
        -e "s|@system_libraries@|$3|" "$root/bindings/c/$1.in" >"$2/$1"
}

put() {
    for file in myrmex libmyrmex.a; do
        [ -f "$1/$file" ] || fail "there is no $1/$file; run \`make build\`"
    done
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    link_shared "$1" "$scratch/$shared"
    mkdir -p "$top/bin" "$top/include/myrmex" "$top/share/doc/myrmex" "$lib/pkgconfig" "$lib/cmake/myrmex"
    install -m 755 "$1/myrmex" "$top/bin"
    install -m 644 "$root/include/myrmex.h" "$root/include/myrmex.hpp" "$top/include"
    install -m 644 "$root"/include/myrmex/*.hpp "$top/include/myrmex"
    install -m 644 "$root/LICENSE" "$top/share/doc/myrmex"
    install -m 644 "$1/libmyrmex.a" "$lib"
    install -m 755 "$scratch/$shared" "$lib"
    ln -sf "$shared" "$lib/$soname"
    ln -sf "$soname" "$lib/$linked"
    # In a folder of its own, it takes the place of clingo's library only for those who ask.
    if [ -f "$1/libclingo.so" ]; then
        mkdir -p "$lib/myrmex"
        install -m 755 "$1/libclingo.so" "$lib/myrmex/libclingo.so.4"
        ln -sf libclingo.so.4 "$lib/myrmex/libclingo.so"
    fi
    fill myrmex.pc "$lib/pkgconfig" "$system_libraries"
    fill myrmexConfig.cmake "$lib/cmake/myrmex" "$(echo "$system_libraries" | tr ' ' ';')"
    fill myrmexConfigVersion.cmake "$lib/cmake/myrmex" ''
}

take_away() {
    for header in "$root"/include/myrmex/*.hpp; do
        rm -f "$top/include/myrmex/${header##*/}"
    done
    rm -f "$top/bin/myrmex" "$top/include/myrmex.h" "$top/include/myrmex.hpp" "$top/share/doc/myrmex/LICENSE" \
        "$lib/libmyrmex.a" "$lib/$shared" "$lib/$soname" "$lib/$linked" "$lib/pkgconfig/myrmex.pc" \
        "$lib/cmake/myrmex/myrmexConfig.cmake" "$lib/cmake/myrmex/myrmexConfigVersion.cmake" \
        "$lib/myrmex/libclingo.so.4" "$lib/myrmex/libclingo.so"
    rmdir "$lib/myrmex" "$top/include/myrmex" "$top/share/doc/myrmex" "$lib/cmake/myrmex" 2>/dev/null || true
}

# The loader finds a library in /usr/local/lib only through its cache.
renew_loader_cache() {
    if [ -z "${DESTDIR-}" ] && [ -w /etc/ld.so.cache ] && grep -qsxF "$lib" /etc/ld.so.conf /etc/ld.so.conf.d/*; then
        PATH=$PATH:/sbin ldconfig
    fi
}

libdir_to_prefix=$(echo "$libdir" | sed 's|[^/][^/]*|..|g')
# Escaped once for pkg-config, and once for sed.
pc_prefix=$(printf '%s\n' "$prefix" | sed -e "s/[\\\\ #\"']/\\\\&/g" -e 's/[\\|&]/\\&/g')
case ${1-}:$# in
    install:2) put "$2" ;;
    portable:2)
        pc_prefix="\${pcfiledir}/../$libdir_to_prefix"
        put "$2"
        ;;
    uninstall:1) take_away ;;
    *) fail 'usage: install.sh install BUILT | portable BUILT | uninstall' ;;
esac
renew_loader_cache
