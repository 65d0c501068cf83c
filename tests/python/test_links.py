"""Simulated links and captures."""

import subprocess
import sys

import numpy as np
import pytest

import nft
from pulses import assert_close

QUIET = {"frames": np.int64(6), "amplifier": {"noise": np.False_}}


def test_saved_symbols_come_back_and_give_the_evm():
    result = nft.simulate({"frames": 20}, save=True, save_parts=["waveforms"])
    sent, received = result["sentSymbols"], result["receivedSymbols"]
    assert sent.shape == received.shape == (20, 64)
    assert 10 * np.log10(np.sum(abs(received - sent) ** 2) / np.sum(abs(sent) ** 2)) == pytest.approx(result["evmDb"], abs=0.1)
    assert result["waveforms"].shape == (20, result["t"].size)
    assert isinstance(result["timeScaleSeconds"], float)
    assert result["bits"] == 20 * 64 * 4


def test_saving_to_a_file_and_sending_given_bits(tmp_path):
    bits = np.random.default_rng(1).integers(0, 2, 2 * 64 * 4)
    assert "sentSymbols" not in nft.simulate(QUIET, save=tmp_path / "frames.npz", bits=bits)
    with np.load(tmp_path / "frames.npz") as saved:
        assert_close(saved["sentSymbols"], np.tile(saved["sentSymbols"][:2], (3, 1)), 0)


@pytest.mark.filterwarnings("ignore::nft.NftWarning")
def test_a_link_of_two_polarizations():
    result = nft.simulate(QUIET, {"modem.polarizations": 2}, save=True)
    assert (result["bits"], result["bitErrors"]) == (4 * result["sentSymbols"].size, 0)
    assert result["receivedSymbols"][0].size == 2 * 64


def test_overrides_change_a_file(repository):
    result = nft.simulate(repository / "configs/default.jsonc", {"frames": 6, "modem.launchPowerDbm": np.float32(-12), "modem.scheme": "ofdm"})
    assert (result["frames"], result["config"]["modem"]["scheme"]) == (6, "ofdm")
    assert result["launchPowerDbm"] == pytest.approx(-12, abs=0.3)


def test_the_config_of_a_result_runs_again():
    first = nft.simulate(QUIET)
    assert first["ber"] == 0
    assert nft.simulate(first["config"], threads=1)["evmDb"] == first["evmDb"]


def test_a_links_warnings_are_issued():
    with pytest.warns(nft.NftWarning) as caught:
        result = nft.simulate(QUIET, {"modem.frameNs": 2.5})
    assert [str(warning.message) for warning in caught] == result["warnings"]
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("config", "words"),
    [({"frmes": 1}, "frames"), ({"frames": -1}, "frames"), ({"seed": np.nan}, "finite"), ({"seed": 1j}, "complex"), (None, "dict"), ("absent.jsonc", "absent")],
)
def test_bad_configs(config, words):
    with pytest.raises(ValueError, match=words):
        nft.simulate(config)


@pytest.mark.filterwarnings("ignore::nft.NftWarning")
def test_a_capture_as_a_file_and_as_arrays(repository):
    capture, config = repository / "data/capture/simulated.csv", repository / "data/capture/link.jsonc"
    from_file = nft.process(capture, config, save=True)
    from_arrays = nft.process(nft.read_waveform(capture), config, save=True)
    assert from_file["frames"] > 20
    assert from_file["ber"] < 0.05
    assert_close(from_arrays["receivedSymbols"], from_file["receivedSymbols"], 1e-6)


@pytest.mark.filterwarnings("ignore::nft.NftWarning")
@pytest.mark.parametrize("polarizations", [1, 2])
def test_a_pattern_of_the_tool_decodes_back_to_back(repository, tmp_path, polarizations):
    config, settings = repository / "data/capture/link.jsonc", {"frames": 12, "fiber.spans": 0, "modem.polarizations": polarizations}
    flags = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    subprocess.run([sys.executable, "-m", "nft", "transmit", config, *flags, "-o", tmp_path / "pattern.npz"], check=True)
    q, t = nft.read_waveform(tmp_path / "pattern.npz")
    result = nft.process((np.concatenate([q, q]), np.arange(2 * len(q)) * (t[1] - t[0])), config, settings)
    assert result["bits"] > 0
    assert result["bitErrors"] == 0
