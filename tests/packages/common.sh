# What the scripts for C, CMake and Cargo share.

fail() {
    echo "error: $1" >&2
    exit 1
}

# expect TEXT COMMAND...: the command must succeed, and print a line that is TEXT.
expect() {
    local output
    output=$("${@:2}") || fail "\`${*:2}\` ends with status $?"
    grep -qxF -- "$1" <<<"$output" || fail "\`${*:2}\` does not print '$1', but"$'\n'"$output"
}

try_colour() { expect 'Colours: 4 (proven least)' "$@" "$EXAMPLES/c/groetzsch.col"; }
try_timetable() { expect 'Students with two exams on one day: 2 (proven least)' "$@"; }
try_configurator() { expect 'Price: 1250' "$@" "$EXAMPLES/cpp/bicycle.lp" drive=belt motor=rear; }
try_command() { expect 'Models       : 92' sh -c '"$0" -q "$1" 0; test $? = 30' "$1" "$EXAMPLES/queens.lp"; }

# cmake_build SOURCE BUILD OPTION...
cmake_build() {
    cmake -S "$1" -B "$2" "${@:3}" --log-level=WARNING
    cmake --build "$2"
}
