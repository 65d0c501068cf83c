"""The examples, and the Python in the README and the manual."""

import re
import subprocess
import sys

import numpy as np
import pytest


def run(folder, *words):
    return subprocess.run([sys.executable, "-W", "error::UserWarning", *words], cwd=folder, stdout=subprocess.PIPE, text=True, check=True).stdout


def test_soliton_spectrum(repository, tmp_path):
    assert "1.700000000 with the norming constant -1.000000" in run(tmp_path, repository / "examples/python/soliton_spectrum.py")


def test_training_set(repository, tmp_path):
    moved = re.search(r"by (\S+) rms", run(tmp_path, repository / "examples/python/training_set.py"))
    assert float(moved[1]) < 0.01
    with np.load(tmp_path / "training_set.npz") as saved:
        assert (saved["b"].shape, saved["eigenvalues"].shape) == ((1000, 256), (1000,))


def test_constellation(repository, tmp_path):
    ber = re.search(r"6400 symbols: BER (\S+),", run(tmp_path, repository / "examples/python/constellation.py"))
    assert float(ber[1]) < 0.01


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_pages(repository, tmp_path, page):
    code = "".join(re.findall(r"```python\n(.*?)```", (repository / page).read_text(encoding="utf-8"), re.DOTALL))
    assert "1.7j" in run(tmp_path, "-c", code)
