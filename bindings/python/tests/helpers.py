import io
import subprocess

import numpy as np

RATE = 44100


class Pipe:
    """A file that cannot seek, and gives few bytes at a time."""

    def __init__(self, data=b""):
        self.buffer = io.BytesIO(data)

    def read(self, size):
        return self.buffer.read(min(size, 1000))

    def write(self, data):
        self.buffer.write(data)


def snr_db(reference, test):
    assert reference.shape == test.shape
    return 10 * np.log10(np.sum(reference**2) / np.sum((reference - test) ** 2))


def decode_with_ffmpeg(path, channels):
    command = ["ffmpeg", "-nostdin", "-loglevel", "error", "-i", path, "-f", "f32le", "-"]
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return np.frombuffer(output, "float32").reshape(-1, channels)
