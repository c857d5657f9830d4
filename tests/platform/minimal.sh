#!/usr/bin/env bash
# Usage: minimal.sh PROGRAM WHOLE_PROGRAM
# PROGRAM is built without SBR, PS and any optional library. WHOLE_PROGRAM has them, and makes HE-AAC for it.
sone=$(realpath "$1")
whole=$(realpath "$2")
# shellcheck source=tests/platform/checks.sh
source "$(dirname "$0")/checks.sh"
make_tune in.wav

echo "== What it has"
for part in "SBR and PS" libsndfile libFLAC soxr TagLib libebur128 libavformat; do says "without $part" "$sone" --version; done
if nm --demangle "$sone" | grep -E 'sone::(ps|he_aac)::|Qmf'; then fail "it holds code of SBR or PS"; fi
for output in out.m4a out.mp3; do
  "$sone" encode in.wav -o $output -b 192 --quiet
  "$sone" decode $output -o $output.wav --quiet --no-tags
  resembles in.wav $output.wav 15
done
says ": aac CBR 32" "$sone" encode in.wav -o low.m4a -b 32

echo "== What it lacks"
ffmpeg -v error -i in.wav lossless.flac
refuses libsndfile "$sone" encode lossless.flac
refuses libsndfile "$sone" decode out.mp3 -o out.flac
refuses soxr "$sone" encode in.wav --rate 32000
refuses TagLib "$sone" encode in.wav --title Tune
refuses libebur128 "$sone" encode in.wav --loudness -16
ffmpeg -v error -i in.wav lossless.wv
refuses libavformat "$sone" encode lossless.wv
refuses SBR "$sone" encode in.wav --codec he-aac

echo "== HE-AAC decodes to its core, in time and at its length"
ffmpeg -v error -i in.wav -af atrim=end_sample=100000 -ac 1 mono.wav
ffmpeg -v error -i mono.wav -ar 22050 half-rate.wav
"$whole" encode mono.wav -o he.m4a --codec he-aac -b 48 --quiet
says "without SBR" "$sone" decode he.m4a -o core.wav
resembles half-rate.wav core.wav 10
echo "All passed"
