"""The package gives the results of the .NET tool to rounding. Those are read here with NumPy alone."""

import json
import subprocess
import sys

import numpy as np
import pytest

import nft
from pulses import assert_close

ROUNDING = 1e-12


@pytest.fixture(params=["one", "two"])
def reference(request, references):
    """Gives an array that the tool wrote, for one polarization or two."""

    def read(file, name):
        with np.load(references / f"{request.param}-{file}.npz") as saved:
            return np.stack([saved[name], saved[f"{name}2"]], axis=1) if f"{name}2" in saved else saved[name]

    return read


def test_forward_evolve_and_inverse(reference):
    t = reference("pulse", "t")
    s = nft.forward(reference("pulse", "q"), t)
    for ours, name in [(s.xi, "xi"), (s.a, "a"), (s.b, "b"), (s.eigenvalues, "eigenvalues"), (s.norming_constants, "normingConstants")]:
        assert_close(ours, reference("spectrum", name), ROUNDING * abs(ours).max())
    assert_close(nft.inverse(s.evolve(0.25), t), reference("inverse", "q"), ROUNDING)


def test_propagate(reference):
    assert_close(nft.propagate(reference("pulse", "q"), reference("pulse", "t"), 0.25), reference("propagated", "q"), ROUNDING)


def test_link(references, repository):
    result = nft.simulate(repository / "configs/default.jsonc", {"frames": 20}, save=True)
    expected = json.loads((references / "link/result.json").read_text())
    assert (result["bitErrors"], result["config"]) == (expected["bitErrors"], expected["config"])
    assert result.keys() > expected.keys()
    with np.load(references / "frames.npz") as saved:
        assert_close(result["receivedSymbols"], saved["receivedSymbols"], 100 * ROUNDING)


def run_tool(*words):
    return subprocess.run([sys.executable, "-m", "nft", *words], capture_output=True, text=True, check=False)


def test_the_tool_says_the_same_of_itself(references):
    assert run_tool("--help").stdout == (references / "help.txt").read_text()
    assert run_tool("--version").stdout.startswith(nft.__version__)


def test_the_tool_draws_the_same_figure(references, tmp_path):
    assert run_tool("forward", references / "one-pulse.npz", "-o", tmp_path / "s.json", "--plot", tmp_path / "s.svg").returncode == 0
    assert (tmp_path / "s.svg").read_text().count("<") == (references / "one-spectrum.svg").read_text().count("<")


def test_the_tool_sweeps_and_reports(tmp_path):
    sweep = {"frames": 4, "sweep": {"modem.launchPowerDbm": [-14, -12], "fiber.spans": [1, 2]}}
    (tmp_path / "sweep.json").write_text(json.dumps(sweep))
    assert run_tool("sweep", tmp_path / "sweep.json", "-o", tmp_path / "out").returncode == 0
    assert "<svg" in (tmp_path / "out/report.html").read_text()


def test_the_tool_exits_with_2_on_bad_input(tmp_path):
    refused = run_tool("forward", tmp_path / "absent.csv", "-o", tmp_path / "s.json")
    assert refused.returncode == 2
    assert refused.stderr.startswith("error: ")
