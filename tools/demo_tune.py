"""Writes six seconds of synthetic stereo music to the WAV file that its argument names."""
import array
import math
import random
import sys
import wave

RATE = 44100
BEAT = RATE // 4
MELODY = [0, 7, 12, 16, 14, 7, 11, 14, -3, 4, 9, 12, -7, 0, 5, 9, -5, 2, 7, 11, 12, 7]  # semitones from middle C


def plucked_string(semitones: int, samples: int) -> list[float]:
    """Karplus and Strong's: a burst of noise in a delay line that loses its treble."""
    period = round(RATE / (261.63 * 2 ** (semitones / 12)))
    sound = [random.uniform(-1, 1) for _ in range(period + 1)]
    for i in range(period + 1, samples):
        sound.append(0.499 * (sound[i - period] + sound[i - period - 1]))
    return sound


def hi_hat() -> list[float]:
    return [random.uniform(-1, 1) * math.exp(-i / 900) for i in range(BEAT)]


def kick_drum() -> list[float]:
    return [math.sin(55 * math.tau * i / RATE + 12 * -math.expm1(-i / 900)) * math.exp(-i / 2200) for i in range(BEAT)]


def main() -> None:
    random.seed(1)
    mix = [0.0] * (2 * BEAT * (len(MELODY) + 2))

    def add(sound: list[float], beat: int, left: float, right: float) -> None:
        for i, value in zip(range(2 * beat * BEAT, len(mix), 2), sound):
            mix[i] += left * value
            mix[i + 1] += right * value

    for beat, semitones in enumerate(MELODY):
        pan = (semitones + 10) / 30
        add(plucked_string(semitones, 6 * BEAT), beat, 0.3 * (1 - pan), 0.3 * pan)
        add(hi_hat() if beat % 2 else kick_drum(), beat, 0.2, 0.25)

    with wave.open(sys.argv[1], "wb") as file:
        file.setparams((2, 2, RATE, 0, "NONE", ""))
        file.writeframes(array.array("h", (round(32767 * value) for value in mix)).tobytes())


if __name__ == "__main__":
    main()
