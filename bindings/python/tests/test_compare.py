import json
import subprocess

import numpy as np
import pytest
import soundfile
from helpers import RATE

import sone


@pytest.mark.parametrize("samplerate", [32000, 44100, 48000, 96000])
def test_the_figures_are_the_programs(tmp_path, program, music, samplerate):
    soundfile.write(tmp_path / "a.wav", music, samplerate, "FLOAT")
    sone.write(tmp_path / "a.aac", music, samplerate, quality=3)
    command = [program, "compare", "--json", "a.wav", "a.aac"]
    expected = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)

    result = sone.compare(music, sone.read(tmp_path / "a.aac")[0], samplerate)
    assert (result.delay, result.compared_frames) == (expected["delay_samples"], len(music))
    for figure in ("odg", "nmr_db", "snr_db", "image_error"):
        assert getattr(result, figure) == pytest.approx(expected[figure], abs=1e-3)
    assert result.odg is not None and result.delay > 0


def test_surround_is_graded_by_channel_without_the_lfe(music):
    surround = np.tile(music, 3)
    result = sone.compare(surround, surround, RATE)
    assert [odg is None for odg in result.channel_odgs] == [False, False, False, True, False, False]
    assert result.odg > 0 and result.snr_db == 200


@pytest.mark.parametrize("frames", [0, RATE])
def test_silence_has_no_grade(frames):
    result = sone.compare(np.zeros(frames), np.zeros(frames, "int16"), RATE)
    assert (result.odg, result.nmr_db, result.snr_db) == (None, None, None)
    assert "silent" in result.why_no_grade


def test_signals_that_cannot_be_compared_are_refused(music):
    with pytest.raises(ValueError, match="2 in reference, 1 in test"):
        sone.compare(music, music[:, 0], RATE)
    with pytest.raises(ValueError, match="the test are NaN"):
        sone.compare(music, music * np.nan, RATE)
    with pytest.raises(ValueError, match="samplerate"):
        sone.compare(music, music, 0)
