#!/usr/bin/env bash
# Usage: build_against.sh FOLDER COMPILER
# Builds a C program by the pkg-config file in the stand-in's folder, and checks that it gets the stand-in and that
# exactly the functions of its headers are exported.
set -euo pipefail
folder=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cat >caller.c <<'END'
#include <fdk-aac/aacdecoder_lib.h>
#include <fdk-aac/aacenc_lib.h>
#include <stdio.h>

int main(void) {
  LIB_INFO modules[FDK_MODULE_LAST];
  FDKinitLibInfo(modules);
  return aacEncGetLibInfo(modules) != AACENC_OK || puts(modules[0].title) < 0;
}
END
read -ra flags < <(PKG_CONFIG_PATH=$folder/pkgconfig pkg-config --cflags --libs fdk-aac)
"$2" -std=c99 -pedantic -Wall -Wextra -Werror caller.c "${flags[@]}" -o caller
./caller | grep sone

grep -ohE '^LINKSPEC_H [^(]+' "$folder"/include/fdk-aac/aac*.h | sed 's/.* //' | sort >declared
nm --dynamic --defined-only --format=just-symbols "$folder/libfdk-aac.so.2" | sort | diff declared -
[[ $(wc -l <declared) == 18 ]]
