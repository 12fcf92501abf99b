# The crate: `cargo install` and a dependency from a git URL, and `cargo package`.
source "$(dirname "$0")/common.sh"

export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}

cargo install --locked --git "$GIT_URL" --root prefix myrmex
try_command prefix/bin/myrmex

cp -R "$(dirname "$0")/cargo" host
sed "s|URL|$GIT_URL|" host/Cargo.toml.in >host/Cargo.toml
expect 'drink(coffee)' cargo run --manifest-path host/Cargo.toml

git clone --quiet "$GIT_URL" sources
cargo package --locked --manifest-path sources/Cargo.toml
