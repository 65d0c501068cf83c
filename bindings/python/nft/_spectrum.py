"""The nonlinear Fourier spectrum of a signal."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._diagnostics import Diagnostics, NftWarning, diagnostics_of, issue, warnings_of
from ._native import call, camel_case
from ._values import Complexes, Reals, Record, as_numbers

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_PLACEMENT = ("pulseCenter", "pulseDuration", "evolvedDistance")
_NORMING_CONSTANTS = ("normingConstants", "logNormingConstants")
_RESIDUES = ("residues", "logResidues")
_CONTINUOUS = ("xi", "a", "b", "reflection", *_PLACEMENT)
_DISCRETE = ("eigenvalues", *_NORMING_CONSTANTS, *_RESIDUES)

# The fields that no longer hold once an array is replaced.
_OUTDATED = {
    "xi": ("a", *_PLACEMENT),
    "a": (),
    "b": ("a", "reflection"),
    "reflection": ("a", "b"),
    "eigenvalues": ("a",),
    "norming_constants": _NORMING_CONSTANTS,
    "residues": _RESIDUES,
    "log_norming_constants": _NORMING_CONSTANTS,
    "log_residues": _RESIDUES,
}

_EIGENVALUES_SHOWN = 6


class Result:
    """What every kind of spectrum has: the library's record, with the sign of κ and the diagnostics."""

    __slots__ = ("_record",)
    _record: Record

    @property
    def defocusing(self) -> bool:
        """Whether κ is -1."""
        return bool(self._record["kappa"] < 0)

    @property
    def diagnostics(self) -> Diagnostics | Any:
        """How the forward transform went. None for a spectrum that was given."""
        return diagnostics_of(self._record) if "diagnostics" in self._record else None

    @property
    def estimated_error(self) -> float | Any:
        """That of the diagnostics."""
        return self._record.get("diagnostics", {}).get("estimatedError")

    @property
    def warnings(self) -> tuple[NftWarning, ...]:
        """Those of the diagnostics."""
        return warnings_of(self._record)

    def _diagnostic_facts(self) -> list[str]:
        facts = [] if self.estimated_error is None else [f"estimated error {self.estimated_error:.1e}"]
        return facts + [f"warning: {warning.cause}" for warning in self.warnings]

    def __getstate__(self) -> Record:
        return self._record

    def __setstate__(self, record: Record) -> None:
        self._record = record
        for value in record.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False


class Spectrum(Result):
    """An immutable spectrum in normalized units. An array that was neither computed nor given is None.

    In two polarizations b, the reflection coefficient, the norming constants and the residues have a column for each.
    A spectrum from `forward` also knows where its pulse is, so `inverse` finds it however far it has been evolved.
    """

    __slots__ = ()

    def __init__(
        self,
        *,
        xi: ArrayLike | None = None,
        a: ArrayLike | None = None,
        b: ArrayLike | None = None,
        reflection: ArrayLike | None = None,
        eigenvalues: ArrayLike | None = None,
        norming_constants: ArrayLike | None = None,
        residues: ArrayLike | None = None,
        log_norming_constants: ArrayLike | None = None,
        log_residues: ArrayLike | None = None,
        defocusing: bool = False,
    ) -> None:
        """Copies and checks a spectrum. A part that is left out means no radiation, or no solitons.

        Radiation is `xi` with `b`, to which `a` may add digits, or with `reflection`. Solitons are `eigenvalues` with norming
        constants or residues, as values or as natural logarithms.
        """
        arrays = {
            "xi": xi,
            "a": a,
            "b": b,
            "reflection": reflection,
            "eigenvalues": eigenvalues,
            "norming_constants": norming_constants,
            "residues": residues,
            "log_norming_constants": log_norming_constants,
            "log_residues": log_residues,
        }
        self._record = _checked({"kappa": -1.0 if defocusing else 1.0}, arrays)

    # "| Any" lets a type checker accept both s.b[0] and "s.b is None".

    @property
    def xi(self) -> Reals | Any:
        """The increasing values of ξ."""
        return self._record.get("xi")

    @property
    def a(self) -> Complexes | Any:
        """a at each ξ."""
        return self._record.get("a")

    @property
    def b(self) -> Complexes | Any:
        """b at each ξ. None for a spectrum that was given by its reflection coefficient."""
        return self._record.get("b")

    @property
    def reflection(self) -> Complexes | Any:
        """b/a at each ξ."""
        return self._record.get("reflection") if self.a is None else (self.b.T / self.a).T

    @property
    def eigenvalues(self) -> Complexes | Any:
        """The zeros of a above the real axis. `forward` lists them by decreasing imaginary part."""
        return self._record.get("eigenvalues")

    @property
    def norming_constants(self) -> Complexes | Any:
        """bk for each eigenvalue. One beyond double precision is clipped to 1e±300, and only its logarithm is exact."""
        return self._record.get("normingConstants")

    @property
    def residues(self) -> Complexes | Any:
        """bk / a'(λk), clipped as the norming constants are."""
        return self._record.get("residues")

    @property
    def log_norming_constants(self) -> Complexes | Any:
        """ln bk on any branch. That of 0 is the most negative double."""
        return self._record.get("logNormingConstants")

    @property
    def log_residues(self) -> Complexes | Any:
        """The logarithms of the residues."""
        return self._record.get("logResidues")

    @property
    def polarizations(self) -> int:
        """1 or 2."""
        return 2 if any(np.ndim(self._record.get(name, 0)) == 2 for name in _CONTINUOUS + _DISCRETE) else 1

    def evolve(self, distance: float) -> Spectrum:
        """The spectrum after a normalized distance Z: b and the solitons' amplitudes gain the factor exp(4iλ²Z)."""
        evolved = spectrum_of(call("evolve", self._record, {"distance": distance}))
        known = {warning.cause for warning in self.warnings}
        issue(warning for warning in evolved.warnings if warning.cause not in known)
        return evolved

    def replace(self, **arrays: ArrayLike | None) -> Spectrum:
        """A copy with other arrays, named as in the constructor. `xi=None` drops the radiation, and `eigenvalues=None` the solitons.

        What followed from a replaced array is dropped, and so are the diagnostics. The norming constants stay, and the residues, which
        depend on all the rest, go; `norming_constants=None` holds the residues instead. Where the pulse is stays known while ξ stays.
        """
        outdated = {"diagnostics"}
        for name in arrays:
            if name not in _OUTDATED:
                raise ValueError(f"A spectrum has no array {name!r}. Its arrays are {', '.join(_OUTDATED)}.")
            outdated.update(_OUTDATED[name], [camel_case(name)])
        if "xi" in arrays and arrays["xi"] is None:
            outdated.update(_CONTINUOUS)
        if "eigenvalues" in arrays and arrays["eigenvalues"] is None:
            outdated.update(_DISCRETE)
        if any(array is not None and camel_case(name) in _NORMING_CONSTANTS + _RESIDUES for name, array in arrays.items()):
            outdated.update(_NORMING_CONSTANTS + _RESIDUES)
        if arrays and self.norming_constants is not None and outdated.isdisjoint(_NORMING_CONSTANTS):
            outdated.update(_RESIDUES)
        return spectrum_of(_checked({name: value for name, value in self._record.items() if name not in outdated}, arrays))

    def __repr__(self) -> str:
        facts = ["defocusing"] if self.defocusing else []
        if self.polarizations == 2:
            facts.append("2 polarizations")
        if self.xi is not None:
            facts.append(f"{len(self.xi)} values of xi from {self.xi[0]:.4g} to {self.xi[-1]:.4g}")
        if self.eigenvalues is not None:
            shown = [f"{value + 0:.6g}" for value in self.eigenvalues[:_EIGENVALUES_SHOWN].round(9)]
            hidden = len(self.eigenvalues) - len(shown)
            facts.append(f"eigenvalues [{', '.join(shown)}{f' and {hidden} more' if hidden else ''}]")
        return f"<nft.Spectrum: {'; '.join(facts + self._diagnostic_facts()) or 'empty'}>"


def spectrum_of(record: Record) -> Spectrum:
    """Wraps a result of the library."""
    spectrum = Spectrum.__new__(Spectrum)
    spectrum._record = record
    return spectrum


def record_of(spectrum: Result) -> Record:
    if not isinstance(spectrum, Result):
        raise ValueError(f"The spectrum is a {type(spectrum).__name__}, but it must be an nft.Spectrum or an nft.PeriodicSpectrum.")
    return spectrum._record


def _checked(record: Record, arrays: dict[str, ArrayLike | None]) -> Record:
    """Evolving by no distance checks a spectrum, copies it, and adds the logarithms of its amplitudes."""
    given = {camel_case(name): as_numbers(name, array) for name, array in arrays.items() if array is not None}
    checked: Record = call("evolve", record | given, {"distance": 0.0})
    return checked
