#!/bin/sh
# Builds the release binary if it is missing or stale, then becomes it.
set -eu
root=$(dirname "$(readlink -f "$0")")
binary=$root/target/release/locdom
stamp=$root/target/release/locdom.built

is_stale() {
    [ ! -x "$binary" ] || [ ! -e "$stamp" ] ||
        [ -n "$(find "$root/src" "$root/Cargo.toml" "$root/Cargo.lock" -newer "$stamp" | head -n 1)" ]
}

if is_stale; then
    mkdir -p "$root/target/release"
    # Stamped before the build, so that an edit made meanwhile counts as newer.
    touch "$stamp.$$"
    trap 'rm -f "$stamp.$$"' EXIT
    (cd "$root" && cargo build --release --locked --target-dir target) </dev/null >&2
    mv "$stamp.$$" "$stamp"
fi
exec "$binary" "$@"
