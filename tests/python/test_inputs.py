"""Any numbers in any layout are taken, and bad input is a ValueError that names the trouble."""

import array
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import nft
from pulses import JONES, XI, T, assert_close, sech

BOX_TIMES = [-2, -1, 0, 1, 2]


def unaligned(values):
    return np.frombuffer(b"\0" + np.array(values, complex).tobytes(), complex, offset=1)


LAYOUTS = {
    "list": list,
    "tuple": tuple,
    "array module": lambda values: array.array("h", values),
    "fractions": lambda values: [Fraction(value) for value in values],
    "decimals": lambda values: [Decimal(value) for value in values],
    "strided": lambda values: np.repeat(np.array(values, float), 3)[::3],
    "reversed": lambda values: np.array(values[::-1], float)[::-1],
    "column": lambda values: np.array(values)[:, None],
    "row": lambda values: np.array([values]),
    **{dtype: lambda values, dtype=dtype: np.array(values, dtype) for dtype in ("int8", "int64", "float16", "float32", "longdouble", ">f8")},
}
SAMPLE_LAYOUTS = {
    "unaligned": unaligned,
    "broadcast": lambda values: np.broadcast_to(1.0, len(values)),
    **{dtype: lambda values, dtype=dtype: np.array(values, dtype) for dtype in ("bool", "uint8", "complex64", "clongdouble", ">c16")},
}


@pytest.mark.filterwarnings("ignore::nft.NftWarning")
@pytest.mark.parametrize("name", [*LAYOUTS, *SAMPLE_LAYOUTS])
def test_a_box_in_any_type_and_layout(name):
    others = LAYOUTS.get(name, list)
    s = nft.forward((LAYOUTS | SAMPLE_LAYOUTS)[name]([1] * 5), others(BOX_TIMES), others([0, 1]), part="continuous")
    root = np.sqrt([1, 2])
    assert_close(s.b, -np.sin(4 * root) / root)


def test_columns_in_fortran_order():
    q = np.outer(JONES, sech(0.3)).T
    assert np.array_equal(nft.forward(q, T, XI, part="continuous").b, nft.forward(q.copy(order="C"), T, XI, part="continuous").b)


@pytest.mark.parametrize("shape", [(1024,), (1024, 1), (1, 1024)])
def test_propagating_keeps_the_shape(shape):
    far = nft.propagate(sech(1).reshape(shape), T, 0.5)
    assert far.shape == shape
    assert_close(far.ravel(), sech(1) * np.exp(0.5j), 1e-7)


def test_options_may_be_numpy_scalars():
    s = nft.forward(sech(1.2), T.astype(np.float32), tolerance=np.float32(1e-6), defocusing=np.False_, threads=np.int8(1))
    assert_close(s.evolve(np.array(1)).eigenvalues, [0.7j], 1e-6)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"q": sech(1)[:-1]}, "1023"),
        ({"q": np.where(T > 0, np.nan, 1)}, "finite"),
        ({"q": np.ones((2, 1024))}, "column for each"),
        ({"q": np.ones((1024, 3))}, "column for each"),
        ({"q": np.ones((1024, 0))}, "has 0"),
        ({"q": np.ones((2, 2, 2))}, "shape"),
        ({"q": [[1, 2], [3]]}, "numbers"),
        ({"q": "pulse.csv"}, "numbers"),
        ({"q": None}, "q is None"),
        ({"t": None}, "t is None"),
        ({"q": np.ma.masked_less(T, 0)}, "masked"),
        ({"t": T**3}, "evenly spaced"),
        ({"t": T[::-1]}, "increase"),
        ({"t": T + 1j}, "real"),
        ({"t": 0.1}, "at least 2"),
        ({"xi": [1, 0]}, "increase"),
        ({"xi": []}, "no values"),
        ({"tolerance": -1}, "tolerance"),
        ({"tolerance": "tight"}, "tolerance"),
        ({"part": "all"}, "both, continuous, discrete"),
        ({"method": "fa\0st"}, "null"),
        ({"defocusing": -1}, "true or false"),
        ({"box": [0, 1]}, "four numbers"),
        ({"threads": 1.5}, "whole"),
    ],
)
def test_bad_input_to_forward(changes, words):
    with pytest.raises(ValueError, match=words):
        nft.forward(**{"q": sech(1), "t": T} | changes)


@pytest.mark.parametrize(
    ("arrays", "words"),
    [
        ({"eigenvalues": [-1j], "norming_constants": [1]}, "real axis"),
        ({"eigenvalues": [1j]}, "norming constants"),
        ({"eigenvalues": [1j], "norming_constants": np.ones((3, 3))}, "norming_constants"),
        ({"eigenvalues": [1j], "residues": [1], "defocusing": True}, "defocusing"),
        ({"log_residues": [1]}, "no eigenvalues, but it has log_residues"),
        ({"b": [0, 0]}, "xi"),
        ({"xi": [0, 1], "b": [0, 0], "reflection": [0, 0]}, "either"),
    ],
)
def test_bad_spectra(arrays, words):
    with pytest.raises(ValueError, match=words):
        nft.Spectrum(**arrays)


def test_inverse_takes_only_a_spectrum():
    with pytest.raises(ValueError, match=r"nft\.Spectrum"):
        nft.inverse({"eigenvalues": [1j]}, T)


def test_a_batch_names_its_bad_row():
    with pytest.raises(ValueError, match=r"Row 1: .*finite"):
        nft.forward_many([sech(1), sech(np.nan)], T)
    with pytest.raises(ValueError, match="matrix"):
        nft.forward_many(sech(1), T)


def test_warnings_name_their_cause_and_the_line_of_the_call():
    with pytest.warns(nft.NftWarning) as caught:
        nft.forward(sech(1.2)[400:600], T[400:600])
    with pytest.warns(nft.NftWarning) as more:
        nft.inverse(nft.Spectrum(xi=XI, b=np.full(XI.size, 0.1)), T)
    assert "truncated" in [warning.message.cause for warning in caught]
    assert {warning.filename for warning in [*caught, *more]} == {__file__}


def test_a_batch_warns_once_for_each_cause():
    with pytest.warns(nft.NftWarning) as caught:
        spectra = nft.forward_many([sech(0.3), sech(0.3, delay=30), sech(0.3, delay=31)], T, XI, tolerance=1e-4)
    (truncated,) = (str(warning.message) for warning in caught if warning.message.cause == "truncated")
    assert truncated.startswith("In 2 of 3 rows, first in row 1: ")
    assert [bool(s.warnings) for s in spectra] == [False, True, True]
