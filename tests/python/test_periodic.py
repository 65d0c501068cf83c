"""The periodic transform and breathers."""

import pickle
import re

import numpy as np
import pytest

import nft

T = 2 * np.pi * np.arange(96) / 96
TONES = 0.6 + 0.3j * np.exp(1j * T) + 0.2 * np.exp(-2j * T)


def test_plane_wave_with_a_phase_shift():
    s = nft.forward_periodic(1.3 * np.exp(0.2j * T), T, phase_shift=0.4 * np.pi, points_per_spine=3, discriminant_at=[0.25])
    np.testing.assert_allclose(s.main[s.kinds == "simple"], [-0.1 - 1.3j, -0.1 + 1.3j], atol=1e-9)
    assert set(s.multiplicities[s.kinds == "closed"]) == {2}
    np.testing.assert_allclose(s.discriminant, np.cos(2 * np.pi * np.hypot(0.35, 1.3)), atol=1e-9)
    np.testing.assert_allclose(((s.spines + 0.1) ** 2).imag, 0, atol=1e-7)
    assert len(s.spines) > 3
    np.testing.assert_allclose(nft.inverse(s.evolve(1), T), 1.3 * np.exp(0.2j * T + 1j * (3.38 - 0.04)), atol=1e-9)


@pytest.mark.parametrize("defocusing", [False, True])
def test_tones_evolve_as_by_split_steps(defocusing, tmp_path):
    nft.write_spectrum(tmp_path / "s.json", nft.forward_periodic(TONES, T, defocusing=defocusing))
    s = pickle.loads(pickle.dumps(nft.read_spectrum(tmp_path / "s.json")))
    assert s.defocusing == defocusing
    np.testing.assert_allclose(nft.inverse(s.evolve(0.3), T), nft.propagate(TONES, T, 0.3, 1e-9, defocusing, periodic=True), atol=1e-8)


def test_carriers_and_cuts():
    s = nft.PeriodicSpectrum.from_carriers(2 * np.pi, [2, -1], [3e-5, 2e-5j])
    np.testing.assert_allclose(nft.inverse(s, T), 3e-5 * np.exp(2j * T) + 2e-5j * np.exp(-1j * T), atol=1e-11)
    turned = nft.PeriodicSpectrum(s.period, cut_starts=s.cut_starts, cut_ends=s.cut_ends, cut_phases=s.cut_phases + np.pi)
    np.testing.assert_allclose(nft.inverse(turned, T), -nft.inverse(s, T), atol=1e-13)


def test_peregrine():
    t, z = 2 * (T - 1), 4 * (0.3 - 0.1)
    expected = 2 * np.exp(8j * 0.3) * (4 * (1 + 4j * z) / (1 + 4 * t**2 + 16 * z**2) - 1)
    np.testing.assert_allclose(nft.breathers([2j], T, 0.3, 2, peak_times=[1], peak_distances=[0.1]), expected, atol=1e-12)


def test_bad_input():
    with pytest.raises(ValueError, match="no phases"):
        nft.forward_periodic(TONES, T, phases=False).evolve(1)
    with pytest.raises(ValueError, match="one polarization"):
        nft.forward_periodic(np.column_stack([TONES, TONES]), T)
    with pytest.raises(ValueError, match="peak times"):
        nft.breathers([1j, 2j], T, peak_times=[0])
    with pytest.warns(nft.NftWarning, match="repeats the first"):
        nft.forward_periodic(np.append(TONES, TONES[0]), np.append(T, 2 * np.pi))


def test_the_manual(repository):
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", (repository / "docs/periodic.md").read_text(encoding="utf-8"), re.DOTALL)), names)
    assert abs(names["q"]).max() == pytest.approx(2.2, abs=1e-3)
    np.testing.assert_allclose(abs(names["q"]), abs(names["breather"]), atol=1e-3)
