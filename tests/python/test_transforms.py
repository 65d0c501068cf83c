"""Each transform and each of its options against a closed form."""

import numpy as np
import pytest

import nft
from pulses import JONES, XI, T, assert_close, sech, sech_b, soliton


@pytest.mark.parametrize("method", ["fast", "spps"])
def test_spectrum_of_sech(method):
    s = nft.forward(sech(2.2, delay=1), T, XI, method=method)
    assert_close(s.xi, XI, 0)
    assert_close(s.b, sech_b(2.2, XI, delay=1))
    assert_close(abs(s.a) ** 2 + abs(s.b) ** 2, np.ones(XI.size))
    assert_close(s.reflection * s.a, s.b, 1e-15)
    assert_close(s.eigenvalues, [1.7j, 0.7j])
    assert_close(s.norming_constants / np.exp([3.4, 1.4]), [-1, 1])
    assert s.diagnostics.method == method
    assert s.diagnostics.energy == pytest.approx({"total": 9.68, "continuous": 0.08, "discrete": 9.6})
    assert 0 < s.estimated_error <= 1e-9
    assert s.warnings == ()


def test_random_pulses_meet_their_closed_forms_in_order():
    random = np.random.default_rng(1)
    shapes = random.uniform([0.7, -3, -1], [1.3, 3, 1], (40, 3))
    spectra = nft.forward_many((sech(*shape) for shape in shapes), T, xi=XI)
    for (amplitude, delay, frequency), s in zip(shapes, spectra, strict=True):
        assert_close(s.b, sech_b(amplitude, XI, delay, frequency))
        assert_close(s.eigenvalues, [frequency + 1j * (amplitude - 0.5)])


def test_a_batch_gives_the_bits_of_single_calls():
    rows = np.array([sech(0.3), sech(1.2), sech(2.2)])
    for row, s in zip(rows, nft.forward_many(rows, T), strict=True):
        assert np.array_equal(s.b, nft.forward(row, T, threads=1).b)
    assert nft.forward_many([], T) == []


def test_a_part_that_was_not_computed_is_none():
    assert nft.forward(sech(1.2), T, part="continuous").eigenvalues is None
    assert nft.forward(sech(1.2), T, part="discrete").b is None
    assert nft.forward(sech(0.3), T).eigenvalues.shape == (0,)


def test_guesses_and_boxes_choose_eigenvalues():
    assert_close(nft.forward(sech(2.2), T, guesses=[0.65j]).eigenvalues, [0.7j])
    assert_close(nft.forward(sech(2.2), T, box=(-1, 1, 1, np.inf)).eigenvalues, [1.7j])


def test_defocusing():
    s = nft.forward(sech(0.5), T, XI, defocusing=True)
    assert s.defocusing
    assert_close(s.b, np.sinh(0.5 * np.pi) / np.cosh(np.pi * XI))


@pytest.mark.parametrize("amplitudes", [{"norming_constants": [-1]}, {"residues": [-1j]}, {"log_norming_constants": [np.pi * 1j]}])
def test_soliton_from_each_kind_of_amplitude(amplitudes):
    spectrum = nft.Spectrum(eigenvalues=[0.25 + 0.5j], **amplitudes)
    assert_close(nft.inverse(spectrum.evolve(2), T), soliton(T, 2), 1e-12)


def test_inverse_tells_how_it_went():
    xi = np.linspace(-12, 12, 1201)
    q, diagnostics = nft.inverse(nft.Spectrum(xi=xi, b=sech_b(0.3, xi, delay=2)), T, 1e-6, "fast", full_output=True)
    assert_close(q, sech(0.3, delay=2), 1e-6)
    assert q.flags.writeable
    assert diagnostics.method == "fast"
    assert diagnostics.estimated_error <= 1e-6


def test_propagated_soliton():
    assert_close(nft.propagate(soliton(T, 0), T, 1), soliton(T, 1), 1e-7)


def test_options_of_propagation_on_a_plane_wave():
    t = np.arange(32) * 2 * np.pi / 32
    wave = 0.5 * np.exp(1j * t)
    far, diagnostics = nft.propagate(wave, t, 1, defocusing=True, loss=0.4, third_order_dispersion=0.1, periodic=True, full_output=True)
    kerr = -2 * 0.25 * (1 - np.exp(-0.4)) / 0.4
    assert_close(far, wave * np.exp(-0.2 + 1j * (kerr - 1 - 0.1)), 1e-7)
    assert diagnostics.method == "split-step"


def test_two_polarizations():
    q = np.outer(sech(1.2, delay=1), JONES)
    s = nft.forward(q, T)
    assert s.polarizations == 2
    assert_close(s.b, np.outer(sech_b(1.2, s.xi, delay=1), JONES.conj()))
    assert_close(s.reflection * s.a[:, None], s.b, 1e-15)
    assert_close(s.eigenvalues, [0.7j])
    assert_close(s.norming_constants / np.exp(1.4), [-JONES.conj()])
    assert_close(nft.inverse(s.evolve(0.2), T), nft.propagate(q, T, 0.2), 1e-7)


def test_soliton_of_two_polarizations():
    spectrum = nft.Spectrum(eigenvalues=[0.25 + 0.5j], norming_constants=[-JONES.conj()])
    assert_close(nft.inverse(spectrum, T), np.outer(soliton(T, 0), JONES), 1e-12)


def test_a_batch_of_two_polarizations():
    spectra = nft.forward_many(np.array([np.outer(sech(amplitude), JONES) for amplitude in (0.2, 0.3)]), T, XI, part="continuous")
    assert_close(spectra[1].b, np.outer(sech_b(0.3, XI), JONES.conj()))
