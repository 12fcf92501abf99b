# The archives and the jar of each platform ask for nothing newer than glibc 2.28, and run on it: AArch64 under QEMU.
source "$(dirname "$0")/common.sh"
scenarios=$(dirname "$0")/../scenarios

# Prints what a file needs of its system that one with glibc 2.28 may lack.
unportable() {
    readelf --version-info --wide "$1" | awk '/^Version needs/ { on = 1 } on && $2 == "Name:" { print $3 }' |
        awk '!/^(GLIBC_2\.([0-9]|1[0-9]|2[0-8])|GCC_[34])(\.|$)/'
    readelf --dynamic "$1" | awk '/PATH\)/ || /NEEDED/ && !/\[(lib(c|m|dl|rt|util|pthread|gcc_s)\.so|ld-linux)/'
}

# Hosts that are linked with this system's glibc 2.34 or later do ask for it, so the check can fail.
echo 'int main(void) { return 0; }' | cc -x c - -Wl,-rpath,/nowhere -o native
[[ $(unportable native) == */nowhere* ]] || fail 'a search path goes unnoticed'
[[ $(nm -D native) != *GLIBC_2.34* || $(unportable native) == *GLIBC_2.34* ]] || fail 'glibc 2.34 goes unnoticed'

# Runs a program of $processor on glibc 2.28.
run() {
    local libraries=$top/lib:$sysroot/lib64:$sysroot/usr/lib64:$(echo "$MYRMEX_TOOLS/cross/lib/gcc/$processor"-*/*)
    if [[ $processor == aarch64 ]]; then
        qemu-aarch64 -L "$sysroot" -E LD_LIBRARY_PATH="$libraries" "$@"
    else
        "$sysroot/lib64/ld-linux-x86-64.so.2" --library-path "$libraries" "$@"
    fi
}

# unpack_java FOLDER: Debian's Java for AArch64 with all that it needs. It takes no root, and leaves the system as it is.
unpack_java() {
    local state=$PWD/apt package link
    local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=1
        -o Dir::State="$state" -o Dir::State::status="$state/status" -o Dir::Cache="$state")
    echo "Unpacking Debian's default-jre-headless for arm64 into $1"
    mkdir -p "$state"/{lists,archives}/partial "$1" && touch "$state/status"
    "${apt[@]}" update
    "${apt[@]}" install --yes --download-only --no-install-recommends default-jre-headless
    for package in "$state"/archives/*.deb; do dpkg-deb --extract "$package" "$1"; done
    find "$1" -lname '/*' | while read -r link; do ln -sfn "$1$(readlink "$link")" "$link"; done
    [[ -e $1/lib ]] || ln -s usr/lib "$1/lib"
}

count_queens() { run "$top/bin/myrmex" "$EXAMPLES/queens.lp" -c n=9 0 -q "$@" || (($? == 30)); }

jar --extract --file "$DIST"/myrmex-*[0-9].jar myrmex/native
for processor in x86_64 aarch64; do
    top=$PWD/$processor sysroot=$MYRMEX_TOOLS/cross/$processor-conda-linux-gnu/sysroot
    mkdir "$top"
    tar -C "$top" --strip-components 1 -xzf "$DIST"/myrmex-*-linux-$processor.tar.gz

    for file in "$top"/{bin/myrmex,lib/libmyrmex.so} myrmex/native/linux-$processor/libmyrmex{,_jni}.so; do
        needs=$(unportable "$file")
        [[ -z $needs ]] || fail "$file needs $needs"
        readelf --file-header "$file" | grep -i "Machine:.*${processor/_/-}" >/dev/null || fail "$file is not $processor"
    done

    expect 'Models       : 352' count_queens --engine=backdoor
    expect 'Models       : 352' count_queens --engine=cdcl --threads=2 --set check=true

    compile=("$MYRMEX_TOOLS/cross/bin/$processor-conda-linux-gnu-gcc" -std=c99 -I"$top/include")
    "${compile[@]}" "$EXAMPLES/c/timetable.c" "$top/lib/libmyrmex.a" -lpthread -ldl -lm -o "$top/timetable"
    try_timetable run "$top/timetable"
    "${compile[@]}" "$scenarios/scenarios.c" -L"$top/lib" -lmyrmex -pthread -o "$top/scenarios"
    (cd "$scenarios" && run "$top/scenarios" | diff expected.txt -)
    echo "$processor: the command, both libraries and the scenarios work on glibc 2.28"
done

# This Java has a glibc of its own. java.sh tries the jar on x86-64.
jar=$(echo "$DIST"/myrmex-*[0-9].jar) classes=$PWD/classes debian=$PWD/debian
unpack_java "$debian"
sources=$scenarios/../../bindings/java/src/test/java
javac --release 17 -encoding UTF-8 --class-path "$jar" --source-path "$sources" -d "$classes" "$sources/myrmex/Scenarios.java"
cd "$scenarios"
qemu-aarch64 -L "$debian" "$debian/usr/lib/jvm/default-java/bin/java" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC \
    --enable-native-access=ALL-UNNAMED -Dfile.encoding=UTF-8 --class-path "$jar:$classes" myrmex.Scenarios |
    diff expected.txt -
echo 'aarch64: the scenarios work from the jar'
