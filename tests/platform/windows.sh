#!/usr/bin/env bash
# Usage: windows.sh ZIP
# Unpacks the Windows package, and uses its program and libraries under Wine.
zip=$(realpath "$1")
# shellcheck source=tests/platform/checks.sh
source "$(dirname "$0")/checks.sh"
cmake -E tar xf "$zip"
mv sone-*-win64 package
sone=(wine package/bin/sone.exe)
name="Größe 音楽 🎵"
make_tune "$name.wav"

echo "== Files and pipes, with a name that no code page holds"
for type in m4a mp3; do
  says "$name.wav -> $name.$type" "${sone[@]}" encode "$name.wav" -o "$name.$type" -b 192
  "${sone[@]}" decode "$name.$type" -o "$name $type.wav" --quiet --no-tags
  resembles "$name.wav" "$name $type.wav" 15
  "${sone[@]}" encode - -o "piped $name.$type" -b 192 --quiet < <(cat "$name.wav")
  cmp "$name.$type" "piped $name.$type"
  "${sone[@]}" decode - --quiet < <(cat "$name.$type") | cat >"piped $type.wav"
  resembles "$name $type.wav" "piped $type.wav" 100
done
resembles "$name.mp3" "$name mp3.wav" 70

echo "== Pipes of Windows itself"
cp "$name.wav" plain.wav
wine cmd /c 'package\bin\sone.exe encode plain.wav --container adts -o - | package\bin\sone.exe decode - -o twice.wav' \
  2>/dev/null
"${sone[@]}" encode plain.wav -o once.aac --quiet
"${sone[@]}" decode once.aac --quiet
cmp once.wav twice.wav

echo "== Folders, lists, wildcards and long paths"
mkdir -p "album/$name"
cp "$name.wav" "album/$name/1.wav"
"${sone[@]}" encode 'album' -o "coded\\" --codec mp3 --quiet
[[ -f coded/$name/1.mp3 ]] || fail "the folder is not mirrored"
printf '%s\r\n' "$name\\1.wav" | iconv -f UTF-8 -t UTF-16 >album/list.txt
"${sone[@]}" encode --list 'album\list.txt' -o listed --quiet
[[ -f listed/1.m4a ]] || fail "the list is not read"
says "2 files decoded" "${sone[@]}" decode '*.mp3' -o expanded
deep=$(printf '%0100d/' 1 2 3)
mkdir -p "$deep"
"${sone[@]}" encode plain.wav -o "${deep}far.mp3" -b 192 --quiet
cmp "$name.mp3" "${deep}far.mp3"

echo "== Outputs are whole or absent"
refuses "exists; -f overwrites it" "${sone[@]}" encode "$name.wav" -o "$name.mp3"
refuses "is also an input" "${sone[@]}" encode once.aac -o ONCE.AAC -f
refuses "no such file" "${sone[@]}" encode absent.wav
head -c 200000 plain.wav >cut.wav
refuses "cut short" "${sone[@]}" encode cut.wav --strict
"${sone[@]}" encode plain.wav -o "$name.mp3" -b 64 -f --quiet
if cmp -s "$name.mp3" "piped $name.mp3"; then fail "-f does not replace the file"; fi

echo "== Ctrl-C"
# interrupt FILE OPTION...: encodes endless silence, and sends Ctrl-C once a file of this name is there.
interrupt() {
  set -m # or a job in the background would ignore the signal
  "${sone[@]}" encode - --raw s16,44100,2 --quiet "${@:2}" < <(cat /dev/zero) &
  set +m
  for _ in {1..300}; do
    if compgen -G "$1" >/dev/null; then break; fi
    sleep 0.1
  done
  sleep 1
  kill -INT $!
  wait $!
}
if interrupt '.sone-*.part' -o dropped.m4a; then fail "Ctrl-C is no failure"; fi
[[ -z $(find . -name '.sone-*' -o -name dropped.m4a) ]] || fail "Ctrl-C leaves a file"
interrupt recorded.m4a -o recorded.m4a --live || fail "Ctrl-C does not end a recording well"
"${sone[@]}" decode recorded.m4a --strict --quiet --no-tags -o NUL --container raw

echo "== The libraries"
mingw=x86_64-w64-mingw32
examples=package/share/doc/sone/examples
cmake -S $examples -B found -G Ninja -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_PREFIX_PATH="$PWD/package" \
  -DCMAKE_C_COMPILER=$mingw-gcc-posix -DCMAKE_CXX_COMPILER=$mingw-g++-posix -DCMAKE_EXE_LINKER_FLAGS=-static >/dev/null
cmake --build found >/dev/null
for example in roundtrip_cpp roundtrip_c live_c; do WINEPATH=$PWD/package/bin wine found/$example.exe; done
exports() { $mingw-objdump -p "$1" | sed -nE 's/^\t\[ *[0-9]+\] ([_a-zA-Z][_a-zA-Z0-9]*)$/\1/p'; }
exports package/bin/libsone.dll | "$root/tests/platform/public_symbols.sh" package/include/sone
[[ -z $(exports found/roundtrip_c.exe) ]] || fail "a program that links the static library exports from it"
echo "All passed"
