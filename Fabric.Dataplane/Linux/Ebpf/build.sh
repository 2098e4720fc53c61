#!/bin/sh
# Compiles the forwarder: build.sh [OUTPUT]. Needs clang-14, llvm-14 and libbpf-dev.
set -eu
output=$(realpath -m "${1:-$(dirname "$0")/forwarder.o}")
cd "$(dirname "$0")"
hash=$(export LC_ALL=C; cat ./*.h forwarder.c | sha256sum | cut -d' ' -f1)

# The maps are described by BTF, which takes -g. The rest of the debug information, and this folder's path, are left out.
clang-14 -target bpfel -mcpu=v3 -O2 -g -Wall -Werror -fdebug-compilation-dir=. -DSOURCE_HASH="\"$hash\"" \
    -I"/usr/include/$(uname -m)-linux-gnu" -c forwarder.c -o "$output"
llvm-strip-14 --strip-debug "$output"
