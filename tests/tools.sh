#!/usr/bin/env bash
# Usage: tools.sh TOOL...
#
# Installs those of the tools that are missing, and says so. It tries apt, as root or through sudo, and then conda-forge
# through micromamba. With INSTALL_TOOLS=no it only names what is missing.
#
# Each tool from conda-forge gets a folder in MYRMEX_TOOLS. Only its own commands go into bin/ there, which the Makefile
# puts first on the PATH, so that what came with it hides nothing of the system's.
set -euo pipefail
home=${MYRMEX_TOOLS:-$(cd "$(dirname "$0")/.." && pwd)/target/tools}
export PATH=$home/bin:$PATH PKG_CONFIG_PATH=${PKG_CONFIG_PATH:+$PKG_CONFIG_PATH:}$home/pkgconfig

fail() {
    echo "error: $1" >&2
    exit 1
}

# Sets a tool's check, its packages in Debian and in conda-forge, and the commands that it provides.
describe() {
    debian='' conda='' commands=''
    case $1 in
        rust) check=has_rust conda='rust>=1.89' commands='cargo rustc rustdoc' ;;
        cc) check="${CC:-cc} --version" debian='gcc libc6-dev' conda='gcc binutils' commands='cc ar nm readelf' ;;
        cxx) check="${CXX:-c++} --version" debian=g++ conda=gxx commands='c++ g++' ;;
        python) check=has_python debian=python3-venv conda=python=3.12 commands=python3 ;;
        git | cmake | pkg-config | valgrind) check="$1 --version" debian=$1 conda=$1 commands=$1 ;;
        googletest) check='pkg-config --exists gtest_main' debian=libgtest-dev conda=gtest ;;
        jdk) check='has_jdk 17' debian=default-jdk-headless conda='openjdk>=22' commands='java javac jar' ;;
        panama) check=has_panama debian=openjdk-25-jdk-headless conda='openjdk>=22' ;;
        maven) check="command -v ${MVN:-mvn}" debian=maven conda=maven commands=mvn ;;
        prolog) check=has_prolog debian=swi-prolog-nox conda=swi-prolog commands=swipl ;;
        newest-prolog) check=has_newest_prolog conda=swi-prolog ;;
        mpi) check=has_mpi debian='openmpi-bin libopenmpi-dev' conda=openmpi=4.1 commands='mpicc mpirun' ;;
        aspcud) check='command -v aspcud' debian=aspcud ;;
        # Rust and its library for another target must be of one release.
        cross)
            check=has_cross
            conda='rust=1.94.0 rust-std-aarch64-unknown-linux-gnu=1.94.0 gcc_impl_linux-64 gcc_impl_linux-aarch64'
            conda+=' sysroot_linux-64=2.28 sysroot_linux-aarch64=2.28'
            ;;
        qemu) check='qemu-aarch64 --version' debian=qemu-user conda=qemu-execve-aarch64 ;;
        *) fail "there is no tool \`$1\`" ;;
    esac
}

has_rust() { (($(${CARGO:-cargo} --version | cut -d. -f2) >= 89)); }
has_python() { ${PYTHON:-python3} -c 'import ensurepip, tomllib'; }
has_prolog() { ${SWIPL:-swipl} -g 'current_prolog_flag(version, V), V >= 90000' -t halt; }
has_newest_prolog() { "$home/newest-prolog/bin/swipl" --version; }
# The settings of bindings/mpi/local.env are those of Open MPI 4.
has_mpi() { ${MPICC:-mpicc} -E -x c - <<<'#include <mpi.h>' && [[ $(mpirun --version) == *') 4.'* ]]; }
has_cross() { "$home/cross/bin/aarch64-conda-linux-gnu-gcc" --version; }

# has_jdk RELEASE [HOME]
has_jdk() {
    local jdk=${2:-${JAVA_HOME-}}
    (($("${jdk:+$jdk/bin/}javac" --version | sed 's/[^0-9]*\([0-9]*\).*/\1/') >= $1))
}

# The jar's build looks in MYRMEX_JDK, and else beside the JDK that runs it.
has_panama() {
    [[ ${MYRMEX_JDK-} ]] && return
    local own other
    own=$("${JAVA_HOME:+$JAVA_HOME/bin/}java" -XshowSettings:properties -version 2>&1 | sed -n 's/^ *java.home = //p')
    for other in "$home/panama/lib/jvm" "$own" "$own"/../* "$own"/../../../*/Contents/Home; do
        [[ -x $other/bin/javac ]] && has_jdk 22 "$other" && return
    done
    return 1
}

is_there() {
    describe "$1"
    $check >/dev/null 2>&1
}

keep_missing() {
    local tool left=()
    for tool in "${missing[@]}"; do is_there "$tool" || left+=("$tool"); done
    ((${#left[@]})) || exit 0
    missing=("${left[@]}")
}

from_apt() {
    local tool as_root=() wanted=() packages=()
    for tool in "${missing[@]}"; do
        describe "$tool"
        [[ -z $debian ]] || wanted+=("$debian")
    done
    ((${#wanted[@]})) && command -v apt-get >/dev/null || return 0
    if (($(id -u))); then
        command -v sudo >/dev/null || return 0
        echo "Asking sudo, to install with apt: ${wanted[*]}"
        sudo true || return 0
        as_root=(sudo)
    fi
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120)
    # One broken source fails the update, though the others may do.
    "${apt[@]}" update || true
    for debian in "${wanted[@]}"; do
        if apt-get --simulate install $debian >/dev/null 2>&1; then packages+=($debian); fi
    done
    ((${#packages[@]})) || return 0
    echo "Installing with apt: ${packages[*]}"
    "${apt[@]}" install --yes "${packages[@]}" >/dev/null || echo 'apt has failed.' >&2
}

# provide NAME FILE: a script and not a link, because some programs look for their parts beside the name that was called.
provide() {
    printf '#!/usr/bin/env bash\n%s\nexec %q "$@"\n' "${3-}" "$2" >"$home/bin/$1"
    chmod +x "$home/bin/$1"
}

from_conda() {
    local folder=$home/$1 name
    describe "$1"
    [[ $conda ]] || return 0
    echo "Installing from conda-forge into $folder: $conda"
    if [[ -d $folder/conda-meta ]]; then rm -rf "$folder"; fi
    micromamba create --yes --quiet --prefix "$folder" --override-channels --channel conda-forge $conda || return 0
    mkdir -p "$home/bin" "$home/pkgconfig"
    for name in $commands; do provide "$name" "$folder/bin/$name"; done
    case $1 in
        rust) for name in rustfmt cargo-fmt cargo-clippy; do provide $name "$folder/bin/$name"; done ;;
        mpi) provide mpicc "$folder/bin/mpicc" 'export OMPI_CC=${OMPI_CC:-cc}' ;;
        qemu) provide qemu-aarch64 "$folder/bin/qemu-execve-aarch64" ;;
        googletest)
            for name in gtest gtest_main; do
                sed 's/^Libs:/& -Wl,-rpath,${libdir}/' "$folder/lib/pkgconfig/$name.pc" >"$home/pkgconfig/$name.pc"
            done
            ;;
    esac
    hash -r
}

give_up() {
    local tool
    for tool in "${missing[@]}"; do
        describe "$tool"
        echo "missing: $tool (in Debian: ${debian:-none}; in conda-forge: ${conda:-none})" >&2
    done
    fail "$1"
}

(($#)) || fail 'usage: tools.sh TOOL...'
missing=("$@")
keep_missing
[[ ${INSTALL_TOOLS-} != no ]] || give_up 'install these, or leave out INSTALL_TOOLS=no'

# Under `make -j`, several of these run at once.
mkdir -p "$home"
exec 9>"$home/lock"
if command -v flock >/dev/null; then flock 9; fi
keep_missing

from_apt
keep_missing
command -v micromamba >/dev/null || give_up 'install these, or micromamba, which needs no root'
for tool in "${missing[@]}"; do is_there "$tool" || from_conda "$tool"; done
keep_missing
give_up 'these could not be installed'
