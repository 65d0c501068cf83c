"""The forward and inverse transforms, and propagation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np

from ._diagnostics import Diagnostics, NftWarning, diagnostics_of, issue, warnings_of
from ._native import call, reword
from ._periodic import PeriodicSpectrum
from ._spectrum import Spectrum, record_of, spectrum_of
from ._values import Complexes, Record, as_numbers, as_optional_numbers, as_waveform

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Part = Literal["both", "continuous", "discrete"]
Method = Literal["auto", "spps", "fast"]
AnySpectrum = Spectrum | PeriodicSpectrum


def forward(
    q: ArrayLike,
    t: ArrayLike,
    xi: ArrayLike | None = None,
    tolerance: float = 1e-9,
    part: Part = "both",
    method: Method = "auto",
    defocusing: bool = False,
    *,
    guesses: ArrayLike | None = None,
    box: ArrayLike | None = None,
    threads: int = 0,
) -> Spectrum:
    """The spectrum of a pulse that is zero outside its times.

    Args:
        q: The samples, of shape (n,), or (n, 2) for two polarizations.
        t: The n evenly spaced, normalized times.
        xi: Increasing values of ξ. None chooses a grid that is fit for the inverse transform.
        tolerance: The largest acceptable error. A result that misses it comes with a warning.
        part: Whether to compute a and b, the solitons, or both.
        method: The algorithm. All aim at the same tolerance.
        defocusing: Whether κ is -1.
        guesses: Finds only the eigenvalues that these points lead to.
        box: Finds only the eigenvalues within (least Re λ, largest Re λ, least Im λ, largest Im λ).
        threads: The most threads to use; 0 means one per core. Results do not depend on it.
    """
    result = call("forward", as_waveform(q, t), _forward_options(xi, tolerance, part, method, defocusing, guesses, box, threads))
    issue(warnings_of(result))
    return spectrum_of(result)


def forward_many(
    rows: Iterable[ArrayLike],
    t: ArrayLike,
    xi: ArrayLike | None = None,
    tolerance: float = 1e-9,
    part: Part = "both",
    method: Method = "auto",
    defocusing: bool = False,
    *,
    guesses: ArrayLike | None = None,
    box: ArrayLike | None = None,
    threads: int = 0,
) -> list[Spectrum]:
    """`forward` for many pulses at the same times, on all cores.

    `rows` has the shape (m, n) or (m, n, 2), or is any iterable of pulses. A bad one raises a ValueError that names its row.
    One warning is issued for each cause, and each spectrum keeps its own in `warnings`.
    """
    if not isinstance(rows, Iterable) or (isinstance(rows, np.ndarray) and rows.ndim < 2 and rows.dtype != object):
        raise ValueError("rows must be a matrix or a list of pulses.")
    times = as_numbers("t", t)
    pulses = [{"q": as_numbers(f"Row {index}", row), "t": times} for index, row in enumerate(rows)]
    results = call("forward", pulses, _forward_options(xi, tolerance, part, method, defocusing, guesses, box, threads))
    for index, result in enumerate(results):
        if "error" in result:
            raise ValueError(f"Row {index}: {reword(result['error'])}")
    issue(_summarize_warnings(results))
    return [spectrum_of(result) for result in results]


@overload
def inverse(
    spectrum: AnySpectrum, t: ArrayLike, tolerance: float = ..., method: Method = ..., *, threads: int = ..., full_output: Literal[False] = ...
) -> Complexes: ...
@overload
def inverse(
    spectrum: AnySpectrum, t: ArrayLike, tolerance: float = ..., method: Method = ..., *, threads: int = ..., full_output: Literal[True]
) -> tuple[Complexes, Diagnostics]: ...
def inverse(
    spectrum: AnySpectrum, t: ArrayLike, tolerance: float = 1e-9, method: Method = "auto", *, threads: int = 0, full_output: bool = False
) -> Complexes | tuple[Complexes, Diagnostics]:
    """The pulse or periodic signal that has a spectrum, at n evenly spaced times: of shape (n,), or (n, 2) for two polarizations.

    The options are those of `forward`. With `full_output` the result is the pulse and its diagnostics.
    """
    options = {"t": as_numbers("t", t), "tolerance": tolerance, "method": method, "threads": threads}
    return _pulse_of(call("inverse", record_of(spectrum), options), full_output)


@overload
def propagate(
    q: ArrayLike, t: ArrayLike, distance: float, tolerance: float = ..., defocusing: bool = ..., *,
    loss: float = ..., third_order_dispersion: float = ..., periodic: bool = ..., full_output: Literal[False] = ...,
) -> Complexes: ...  # fmt: skip
@overload
def propagate(
    q: ArrayLike, t: ArrayLike, distance: float, tolerance: float = ..., defocusing: bool = ..., *,
    loss: float = ..., third_order_dispersion: float = ..., periodic: bool = ..., full_output: Literal[True],
) -> tuple[Complexes, Diagnostics]: ...  # fmt: skip
def propagate(
    q: ArrayLike,
    t: ArrayLike,
    distance: float,
    tolerance: float = 1e-7,
    defocusing: bool = False,
    *,
    loss: float = 0.0,
    third_order_dispersion: float = 0.0,
    periodic: bool = False,
    full_output: bool = False,
) -> Complexes | tuple[Complexes, Diagnostics]:
    """The samples after a normalized distance Z, in the shape of q, by the split-step method.

    Args:
        q: The samples, of shape (n,), or (n, 2) for two polarizations.
        t: The n evenly spaced, normalized times.
        distance: Z, which may be negative.
        tolerance: The largest acceptable error of a sample.
        defocusing: Whether κ is -1.
        loss: α, so that the power falls as exp(-αZ).
        third_order_dispersion: δ = -β3 / (3 β2 Ts).
        periodic: Whether the samples are one period, without its end, of a repeating signal.
        full_output: Whether to return the diagnostics too.
    """
    options = {
        "distance": distance,
        "tolerance": tolerance,
        "defocusing": defocusing,
        "loss": loss,
        "thirdOrderDispersion": third_order_dispersion,
        "periodic": periodic,
    }
    waveform = as_waveform(q, t)
    result = call("propagate", waveform, options)
    # A column that came back as a vector would broadcast against q.
    return _pulse_of(result | {"q": result["q"].reshape(waveform["q"].shape)}, full_output)


def _forward_options(xi: object, tolerance: float, part: str, method: str, defocusing: bool, guesses: object, box: object, threads: int) -> Record:
    return {
        "xi": as_optional_numbers("xi", xi),
        "tolerance": tolerance,
        "part": part,
        "method": method,
        "defocusing": defocusing,
        "guesses": as_optional_numbers("guesses", guesses),
        "box": as_optional_numbers("box", box),
        "threads": threads,
    }


def _pulse_of(result: Record, full_output: bool) -> Complexes | tuple[Complexes, Diagnostics]:
    issue(warnings_of(result), depth=2)
    samples: Complexes = result["q"].copy()
    return (samples, diagnostics_of(result)) if full_output else samples


def _summarize_warnings(results: list[Record]) -> Iterator[NftWarning]:
    by_cause: dict[Any, dict[int, str]] = {}
    for index, result in enumerate(results):
        for warning in result["diagnostics"]["warnings"]:
            by_cause.setdefault(warning["cause"], {}).setdefault(index, warning["message"])
    for cause, messages in by_cause.items():
        first = min(messages)
        yield NftWarning(f"In {len(messages)} of {len(results)} rows, first in row {first}: {messages[first]}", cause)
