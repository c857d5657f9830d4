"""These tests run against the installed package; scripts/test-python sets that up."""
import os
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def program():
    path = Path(os.environ.get("SONE", ROOT / "build" / "sone"))
    if not path.exists():
        pytest.skip("the sone program is not built")
    return path


@pytest.fixture(scope="session")
def vectors():
    path = Path(os.environ.get("SONE_TEST_DATA", ROOT.parent / "shared")) / "vectors"
    if not path.exists():
        pytest.skip("the test data is not in ../shared or $SONE_TEST_DATA")
    return path


@pytest.fixture(scope="session")
def example():
    return ROOT / "examples" / "transcode_tree.py"


@pytest.fixture(scope="session")
def music():
    """Two seconds of stereo at 44.1 kHz: plucked notes that differ between the channels, over soft noise."""
    time = np.arange(88200)[:, np.newaxis] / 44100
    notes = sum(np.sin(2 * np.pi * harmonic * np.array([220, 330]) * time) / harmonic for harmonic in range(1, 40))
    hiss = np.random.default_rng(1).normal(0, 0.001, notes.shape)
    audio = (0.3 * notes * np.exp(-6 * (time % 0.5)) + hiss + np.roll(hiss, 1, axis=0)).astype("float32")
    audio.flags.writeable = False
    return audio
