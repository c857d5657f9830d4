import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from helpers import RATE, snr_db

import sone


def decode_in_pieces(stream, size):
    decoder = sone.Decoder()
    parts = [part for at in range(0, len(stream), size) for part in decoder.decode(stream[at:at + size])]
    return parts + decoder.flush()


@pytest.mark.parametrize("live", [False, True])
def test_an_encoder_gives_the_bytes_of_a_whole_stream(music, live):
    encoder = sone.Encoder(RATE, 2, bitrate=192_000, live=live)
    with pytest.raises(ValueError, match="NaN"):
        encoder.encode(np.full((10, 2), np.nan))
    early = b"".join(encoder.encode(block) for block in np.array_split(music, 100))
    stream = early + encoder.flush()
    assert stream == sone.encode(music, RATE, container="adts", bitrate=192_000, live=live)
    assert (len(early) > 0.9 * len(stream)) == live
    assert snr_db(music, sone.decode(stream)[0][encoder.delay:][:len(music)]) > 20
    with pytest.raises(ValueError):
        encoder.encode(music)


@pytest.mark.parametrize("options", [{"codec": "mp3"}, {"codec": "he-aac", "container": "adts"}, {},
                                     {"codec": "aac-eld"}])
@pytest.mark.parametrize("size", [1, 999, 10**6])
def test_a_decoder_takes_pieces_of_any_size(music, options, size):
    stream = sone.encode(music, RATE, **options)
    parts = decode_in_pieces(stream, size)
    assert {samplerate for _, samplerate in parts} == {RATE}
    np.testing.assert_array_equal(np.concatenate([audio for audio, _ in parts]), sone.decode(stream)[0])


def test_a_decoder_gives_each_part_in_its_own_format(music):
    stream = sone.encode(music, RATE, codec="mp3") + sone.encode(music[:, 0], 32000, codec="mp3")
    formats = [(audio.shape[1:], samplerate) for audio, samplerate in decode_in_pieces(stream, len(stream))]
    assert list(dict.fromkeys(formats)) == [((2,), RATE), ((), 32000)]


def test_a_decoder_refuses_what_is_no_stream():
    with pytest.raises(sone.InvalidDataError):
        decode_in_pieces(b"no audio" * 100, 100)


def test_threads_may_share_an_encoder(music):
    def total_bytes(map_blocks):
        encoder = sone.Encoder(RATE, 2, live=True)
        return sum(map(len, map_blocks(encoder.encode, [music[:5000]] * 40))) + len(encoder.flush())

    with ThreadPoolExecutor(4) as pool:
        assert total_bytes(pool.map) == total_bytes(map)


@pytest.mark.parametrize("job", ["encode", "decode", "compare"])
def test_other_threads_run_while_the_library_works(music, job):
    """Without forced switches, this thread can stop the worker early only if the work lets go of the GIL."""
    stream, long_music = 20 * sone.encode(music, RATE, codec="mp3"), np.tile(music, (4, 1))
    work = {"encode": lambda: sone.Encoder(RATE, 2, live=True).encode(long_music),
            "decode": lambda: sone.Decoder("float32").decode(stream),
            "compare": lambda: sone.compare(long_music, long_music, RATE)}[job]
    rounds = list(range(100))

    def work_off_rounds():
        while rounds:
            rounds.pop()
            work()

    worker = threading.Thread(target=work_off_rounds)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker.start()
        rounds_left = len(rounds)
        rounds.clear()
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert 0 < rounds_left < 100
