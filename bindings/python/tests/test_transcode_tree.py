"""examples/transcode_tree.py, on clusters of this machine's loopback."""
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile
from distributed import Client, LocalCluster
from helpers import RATE

import sone

TIMEOUT_SECONDS = 240


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def is_writing_into(pid, folder):
    try:
        return any(link.readlink().is_relative_to(folder) for link in Path(f"/proc/{pid}/fd").iterdir())
    except FileNotFoundError:  # a descriptor was closed meanwhile
        return False


def kill_while_writing(pids, folder):
    """Stops a worker to look at it, so that it is sure to die with an output half written."""
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        for pid in filter(lambda pid: is_writing_into(pid, folder), pids):
            os.kill(pid, signal.SIGSTOP)
            while "State:\tT" not in Path(f"/proc/{pid}/status").read_text():
                time.sleep(0.001)
            if is_writing_into(pid, folder):
                return os.kill(pid, signal.SIGKILL)
            os.kill(pid, signal.SIGCONT)
        time.sleep(0.002)
    pytest.fail("no worker was seen writing")


@pytest.mark.skipif(sys.platform != "linux", reason="it watches the workers through /proc")
def test_every_output_is_whole_although_a_worker_is_killed(tmp_path, example, music):
    sources, targets = tmp_path / "in", tmp_path / "out"
    expected = {}
    for track in range(8):
        name = Path(f"album {track % 2}", f"{track}.flac")
        (sources / name.parent).mkdir(parents=True, exist_ok=True)
        soundfile.write(sources / name, np.tile(np.roll(music, 1000 * track, axis=0), (8, 1)), RATE)
        expected[name.with_suffix(".m4a")] = sone.encode(*soundfile.read(sources / name), bitrate=96)

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        with Client(cluster) as client:
            pids = list(client.run(os.getpid).values())
        command = [sys.executable, example, sources, targets, "--bitrate=96", "--scheduler", cluster.scheduler_address]
        run = subprocess.Popen(command)
        try:
            kill_while_writing(pids, targets)
            assert run.wait(TIMEOUT_SECONDS) == 0
        finally:
            run.kill()
    assert files_in(targets) == expected


def test_without_a_scheduler_it_names_failures_and_keeps_what_is_done(tmp_path, example, music):
    sources, targets = tmp_path / "in", tmp_path / "out"
    for folder in (sources, targets):
        folder.mkdir()
    sone.write(sources / "new.m4a", music, RATE)
    sone.write(sources / "done.m4a", music, RATE)
    (targets / "done.mp3").write_bytes(b"done")
    (sources / "bad.wav").write_bytes(b"not audio")

    command = [sys.executable, example, sources, targets, "--type", "mp3"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT_SECONDS)
    assert (run.returncode, run.stdout) == (1, "1 transcoded, 1 failed\n")
    assert f"{sources / 'bad.wav'}: " in run.stderr
    assert files_in(targets) == {Path("new.mp3"): sone.encode(*sone.read(sources / "new.m4a"), codec="mp3"),
                                 Path("done.mp3"): b"done"}
