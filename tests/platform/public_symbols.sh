#!/usr/bin/env bash
# Usage: public_symbols.sh HEADERS <SYMBOLS
# Fails if a library exports a name that the public headers lack, or lacks one of their C functions.
set -euo pipefail

names=$(c++filt | sed -E 's/^(typeinfo name|typeinfo|vtable) for //; s/^sone:://; s/[:([].*//' | sort -u)
for name in $names; do
  grep -qrw -- "$name" "$1" || { echo "$name is exported, but is not public" >&2; exit 1; }
done
functions=$(grep -oP '^\S.*\K\bsone_\w+(?=\()' "$1/sone.h")
for name in $functions; do
  grep -qx "$name" <<<"$names" || { echo "$name is public, but is not exported" >&2; exit 1; }
done
echo "$(wc -l <<<"$names") names, all public"
