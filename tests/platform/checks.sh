#!/usr/bin/env bash
# What the tests of other builds of the program share. Sourcing it moves to an empty folder.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# make_tune FILE: a 16-bit stereo WAV at 44100 Hz, whose length is no multiple of any frame's.
make_tune() {
  python3 "$root/tools/demo_tune.py" whole-tune.wav
  ffmpeg -v error -i whole-tune.wav -af aresample=44100,atrim=end_sample=100003 -ac 2 -bitexact -map_metadata -1 "$1"
  rm whole-tune.wav
}

# resembles ORIGINAL DECODED LEAST_DB: by FFmpeg's reading of both, the lengths are equal and the SNR is at least this.
resembles() {
  python3 - <(ffmpeg -nostdin -v error -i "$1" -f f32le -) <(ffmpeg -nostdin -v error -i "$2" -f f32le -) "$3" <<'END' ||
import array, math, sys
original, decoded = (array.array("f", open(path, "rb").read()) for path in sys.argv[1:3])
noise = sum((a - b) ** 2 for a, b in zip(original, decoded))
snr_db = 10 * math.log10(sum(a * a for a in original) / (noise + 1e-9))
if len(original) != len(decoded) or snr_db < float(sys.argv[3]):
    sys.exit(f"{len(decoded)} values for {len(original)}, at {snr_db:.1f} dB")
END
    fail "$2 does not resemble $1"
}

# says WORDS COMMAND...: the command succeeds, and prints these words.
says() {
  local output
  output=$("${@:2}" 2>&1) || fail "${*:2}: $output"
  [[ $output == *"$1"* ]] || fail "${*:2} does not say '$1': $output"
}

# refuses WORDS COMMAND...: the command fails with these words, and leaves no file.
refuses() {
  local before output
  before=$(find . | sort)
  if output=$("${@:2}" 2>&1); then fail "${*:2} succeeds"; fi
  [[ $output == *"$1"* ]] || fail "${*:2} does not say '$1': $output"
  [[ $(find . | sort) == "$before" ]] || fail "${*:2} leaves a file"
}
