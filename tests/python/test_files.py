"""Waveform files, against what NumPy writes and reads."""

import os
import subprocess
import sys

import numpy as np
import pytest

import nft
from pulses import JONES, T, assert_close, sech


@pytest.mark.parametrize("q", [sech(1, frequency=1), np.outer(sech(1, frequency=1), JONES)], ids=["one", "two"])
def test_numpy_reads_what_is_written(tmp_path, q):
    path = tmp_path / "puls ξ.npz"
    nft.write_waveform(path, q, T)
    with np.load(path) as saved:
        assert_close(saved["q"], q, 0)
    read, t = nft.read_waveform(str(path))
    assert_close(read, q, 0)
    assert_close(t, T, 1e-13)


def test_a_tilde_is_the_home_folder(tmp_path):
    # The library reads the environment when it starts.
    script = "import nft; nft.write_waveform('~/pulse.csv', [1, 2], [0, 1]); nft.read_waveform('~/pulse.csv')"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=os.environ | {"HOME": str(tmp_path / "home")}, check=True)
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.csv")] == ["home/pulse.csv"]


def test_options_of_the_reader(tmp_path):
    np.savetxt(tmp_path / "scope.csv", [[9, 1, 2], [9, 3, 4], [9, 5, 6]], delimiter=",")
    q, t = nft.read_waveform(tmp_path / "scope.csv", columns=[3, 2], sample_rate=1e9, start_time=1e-9, scale=2)
    assert_close(q, [4 + 2j, 8 + 6j, 12 + 10j], 0)
    assert_close(t, [1e-9, 2e-9, 3e-9], 1e-24)


def test_four_files_are_two_polarizations(tmp_path):
    for index in range(4):
        np.save(tmp_path / f"{index}.npy", np.arange(8.0) * (index + 1))
    q, _ = nft.read_waveform(tmp_path / "0.npy", q_file=tmp_path / "1.npy", y_file=tmp_path / "2.npy", yq_file=tmp_path / "3.npy", sample_rate=1)
    assert_close(q, np.outer(np.arange(8), [1 + 2j, 3 + 4j]), 0)


def test_messages_name_pythons_options(tmp_path):
    np.save(tmp_path / "sampleRate.npy", sech(1))
    with pytest.raises(ValueError, match=r"sampleRate\.npy.*'sample_rate'"):
        nft.read_waveform(tmp_path / "sampleRate.npy")
    with pytest.raises(ValueError, match="sample_rate, start_time"):
        nft.read_waveform(tmp_path / "sampleRate.npy", rate=1)


def test_a_missing_file_is_bad_input(tmp_path):
    with pytest.raises(ValueError, match="absent"):
        nft.read_spectrum(tmp_path / "absent.json")


def test_a_refused_write_keeps_the_old_file(tmp_path):
    (tmp_path / "pulse.csv").write_text("old")
    with pytest.raises(ValueError, match="finite"):
        nft.write_waveform(tmp_path / "pulse.csv", sech(np.nan), T)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
