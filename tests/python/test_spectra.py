"""All that a spectrum knows survives calls, pickles, files and edits."""

import copy
import pickle

import numpy as np
import pytest

import nft
from pulses import JONES, T, assert_close, sech, sech_b


@pytest.fixture(params=["as it is", "pickle", "deepcopy", ".json", ".mat", ".npz", ".csv"])
def carry(request, tmp_path):
    def through_file(spectrum):
        nft.write_spectrum(tmp_path / f"spectrum{request.param}", spectrum)
        return nft.read_spectrum(tmp_path / f"spectrum{request.param}")

    ways = {"as it is": lambda spectrum: spectrum, "pickle": lambda spectrum: pickle.loads(pickle.dumps(spectrum)), "deepcopy": copy.deepcopy}
    return ways.get(request.param, through_file)


def test_a_pulse_far_from_zero_is_found_where_it_has_drifted(carry):
    # The samples of b fix time only up to some 250, and the pulse moves by -4 × 2 × 100.
    near, far = T + 1000, np.linspace(-1800, 2200, 4001)
    evolved = carry(nft.forward(1e-4 * np.exp(-(T**2) / 32 - 4j * T), near).evolve(100))

    # So weak a Gaussian only disperses.
    width = 16 + 200j
    expected = 1e-4 * np.sqrt(16 / width) * np.exp(-((far - 200) ** 2) / (2 * width) - 4j * (far - 1000) - 1600j)
    assert_close(nft.inverse(evolved, far), expected, 1e-9)


def test_norming_constants_beyond_double_precision(carry):
    with pytest.warns(nft.NftWarning, match="logarithm"):
        s = nft.forward(sech(1), T + 2000, part="discrete", tolerance=1e-8)
    s = carry(s)
    assert s.log_norming_constants[0].real == pytest.approx(2000, abs=1e-6)
    assert_close(nft.inverse(s.evolve(0.5), T + 2000), sech(1) * np.exp(0.5j), 1e-6)


def test_reflection_coefficient(carry):
    whole = nft.forward(sech(1.2, delay=1), T)
    s = carry(nft.Spectrum(xi=whole.xi, reflection=whole.reflection, eigenvalues=whole.eigenvalues, residues=whole.residues))
    assert s.b is None
    assert_close(s.reflection, whole.reflection, 0)
    assert_close(nft.inverse(s, T), sech(1.2, delay=1), 1e-8)


def test_two_polarizations(carry):
    xi = np.linspace(-2, 2, 5)
    s = carry(nft.Spectrum(xi=xi, b=np.outer(sech_b(0.3, xi), JONES), eigenvalues=[1j, 0.5j], norming_constants=[[1, 2j], [0, 4]]))
    assert_close(s.b, np.outer(sech_b(0.3, xi), JONES), 0)
    assert_close(s.norming_constants, [[1, 2j], [0, 4]], 0)


def test_diagnostics(carry):
    with pytest.warns(nft.NftWarning):
        s = nft.forward(sech(1.2)[400:600], T[400:600])
    carried = carry(s)
    assert carried.estimated_error == s.estimated_error
    assert [(str(warning), warning.cause) for warning in carried.warnings] == [(str(warning), warning.cause) for warning in s.warnings]
    assert not carried.b.flags.writeable


def test_evolving_out_of_range_warns_once():
    s = nft.forward(sech(1, frequency=1), T, part="discrete")
    with pytest.warns(nft.NftWarning) as caught:
        s.evolve(1000).evolve(1)
    assert [warning.message.cause for warning in caught] == ["outOfRange"]


def test_pickles_name_only_public_classes():
    s = nft.forward(sech(1.2), T)
    assert b"nft._" not in pickle.dumps((s, s.diagnostics, nft.NftWarning("a doubt", "truncated")))
    assert pickle.loads(pickle.dumps(nft.NftWarning("a doubt", "truncated"))).cause == "truncated"


def test_a_spectrum_copies_its_arrays():
    eigenvalues = np.array([0.5j])
    s = nft.Spectrum(eigenvalues=eigenvalues, norming_constants=[-1])
    eigenvalues[0] = 1j
    assert s.eigenvalues[0] == 0.5j


def test_replacing_drops_what_no_longer_holds():
    s = nft.forward(sech(1), T)
    solitons = s.replace(xi=None)
    assert (solitons.b, solitons.diagnostics) == (None, None)
    assert_close(nft.inverse(solitons.replace(residues=s.residues * np.e), T), sech(1, delay=1), 1e-8)
    assert_close(nft.inverse(solitons.replace(norming_constants=[np.e]), T), -sech(1, delay=1), 1e-8)
    assert_close(nft.inverse(solitons.replace(eigenvalues=[1j]), T), 2 / np.cosh(2 * T), 1e-8)
    assert_close(nft.inverse(s.replace(b=sech_b(0.3, s.xi), eigenvalues=None), T), sech(0.3))
    with pytest.raises(ValueError, match="no array 'bb'"):
        s.replace(bb=s.b)


def test_other_radiation_outdates_the_residues():
    s = nft.forward(sech(1.2), T)
    for changed in (s.replace(xi=None), s.replace(b=s.b / 2), s.replace(xi=s.xi + 1), s.replace(residues=None)):
        assert (changed.residues, changed.log_residues) == (None, None)
        assert_close(changed.norming_constants, [-1])
    assert s.replace(xi=s.xi + 1).a is None

    held = s.replace(xi=None, norming_constants=None)
    assert_close(nft.forward(nft.inverse(held, T), T, part="discrete").residues, s.residues, 1e-8)


def test_printing():
    text = repr(nft.forward(sech(2.2), T, [-1, 0, 1]))
    assert text.startswith("<nft.Spectrum: 3 values of xi from -1 to 1; eigenvalues [0+1.7j, 0+0.7j]; estimated error ")
    assert repr(nft.Spectrum()) == "<nft.Spectrum: empty>"
    assert "and 14 more" in repr(nft.Spectrum(eigenvalues=1j * np.arange(1, 21), norming_constants=np.ones(20)))
