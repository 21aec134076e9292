#!/bin/sh
# Installs libmisketch for C, C++ and Julia on Linux and other ELF systems.
set -eu

usage() {
    cat <<'END'
Usage: ./install.sh [--prefix DIR] [--lean] [--from DIR]

Installs the headers, the shared and static libraries, a pkg-config file and a CMake package.

  --prefix DIR  where to install; by default /usr/local. DESTDIR is put before it.
  --lean        leave out tables, Arrow, index, search and augment
  --from DIR    use the libraries that cargo has already built in DIR, such as target/release
END
}
fail() {
    echo "install.sh: $1" >&2
    exit "${2:-1}"
}

# It changes only if the ABI breaks, whatever the number of the release.
soname=libmisketch.so.1
root=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
prefix=/usr/local from='' features=''
while [ $# -gt 0 ]; do
    case $1 in
        --prefix=*) prefix=${1#*=} ;;
        --from=*) from=${1#*=} ;;
        --prefix | --from)
            [ $# -gt 1 ] || fail "$1 needs a folder" 2
            if [ "$1" = --prefix ]; then prefix=$2; else from=$2; fi
            shift ;;
        --lean) features=--no-default-features ;;
        -h | --help) usage; exit ;;
        *) fail "unknown argument $1; see --help" 2 ;;
    esac
    shift
done
[ -n "$prefix" ] || fail "--prefix needs a folder" 2
[ -z "$from" ] || [ -z "$features" ] || fail "--lean chooses what to build, so it does not go with --from" 2
[ "$(uname)" != Darwin ] || fail "macOS is not supported; build with cargo and copy include/ and libmisketch.dylib"
case $prefix in /*) ;; *) prefix=$PWD/$prefix ;; esac

if [ -z "$from" ]; then
    build=${CARGO_TARGET_DIR:-$root/target}
    cargo build --release --locked --manifest-path "$root/Cargo.toml" --target-dir "$build" -p mi-ffi ${features:+"$features"}
    from=$build/release
fi
[ -f "$from/libmisketch.a" ] || fail "$from has no libmisketch.a; run cargo build --release -p mi-ffi"

version=$(sed -n 's/^version = "\(.*\)"$/\1/p' "$root/Cargo.toml")
system_libs='-lpthread -ldl -lm'
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Both libraries come from one object that exports only the API. A linker takes an archive's members
# one by one and would drop built-ins that nothing names; and the Rust runtime and zstd inside must
# not clash with a program's own copies.
"${NM:-nm}" -D --defined-only "$from/libmisketch.so" | sed -n 's/.* \(misketch_[a-z_]*\)$/\1/p' > "$work/api"
sed 's/^/--undefined=/' "$work/api" > "$work/roots"
"${LD:-ld}" -r --gc-sections --force-group-allocation --strip-debug "@$work/roots" \
    --whole-archive "$from/libmisketch.a" -o "$work/misketch.o"
"${OBJCOPY:-objcopy}" --keep-global-symbols="$work/api" -R .llvmbc -R .llvmcmd "$work/misketch.o"
"${AR:-ar}" rcsD "$work/libmisketch.a" "$work/misketch.o"
# Worker threads outlive a call, so dlclose must leave their code in place.
# shellcheck disable=SC2086
"${CC:-cc}" -shared -s -Wl,-soname,$soname,--gc-sections,-z,defs,-z,nodelete,-z,noexecstack,-z,relro,-z,now \
    "$work/misketch.o" $system_libs -o "$work/$soname"

for template in "$root"/mi-ffi/install/*.in; do
    sed "s/@VERSION@/$version/; s/@SONAME@/$soname/; s/@SYSTEM_LIBS@/$system_libs/" "$template" \
        > "$work/$(basename "$template" .in)"
done
printf 'prefix=%s\n' "$prefix" | sed 's/[ #\\]/\\&/g' | cat - "$work/misketch.pc" > "$work/whole.pc"

to=${DESTDIR:-}$prefix
mkdir -p "$to/include" "$to/lib/pkgconfig" "$to/lib/cmake/misketch"
install -m 644 "$root"/include/* "$to/include"
install -m 644 "$work/libmisketch.a" "$to/lib"
install -m 755 "$work/$soname" "$to/lib"
ln -sf $soname "$to/lib/libmisketch.so"
install -m 644 "$work/whole.pc" "$to/lib/pkgconfig/misketch.pc"
install -m 644 "$work"/*.cmake "$to/lib/cmake/misketch"
echo "installed libmisketch $version in $to"
