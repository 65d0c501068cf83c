"""The spectrum of a periodic signal, and breathers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._diagnostics import issue, warnings_of
from ._native import call
from ._spectrum import Result
from ._values import Complexes, Numbers, Record, as_numbers, as_optional_numbers, as_waveform

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class PeriodicSpectrum(Result):
    """The immutable spectrum of a periodic signal, in normalized units. Its cuts and their phases fix the signal."""

    __slots__ = ()

    def __init__(
        self, period: float, *, cut_starts: ArrayLike, cut_ends: ArrayLike, cut_phases: ArrayLike, defocusing: bool = False, phase_shift: float = 0.0
    ) -> None:
        """The spectrum of cuts that do not touch. Their ends are real if defocusing, and else in conjugate pairs."""
        fields = {
            "cutStarts": as_numbers("cut_starts", cut_starts),
            "cutEnds": as_numbers("cut_ends", cut_ends),
            "cutPhases": as_numbers("cut_phases", cut_phases),
            "phaseShift": phase_shift,
        }
        self._record = _checked(period, defocusing, fields)

    @staticmethod
    def from_carriers(period: float, harmonics: ArrayLike, amplitudes: ArrayLike, defocusing: bool = False) -> PeriodicSpectrum:
        """One cut for each harmonic of the period, with the modulus of its amplitude as half-length and its angle as phase.

        Weak carriers give the signal Σ amplitude exp(2πi harmonic t / period).
        """
        arrays = {"harmonics": as_numbers("harmonics", harmonics), "amplitudes": as_numbers("amplitudes", amplitudes)}
        return periodic_spectrum_of(_checked(period, defocusing, arrays))

    @property
    def period(self) -> float:
        """The period L."""
        return float(self._record["period"])

    @property
    def phase_shift(self) -> float:
        """θ in q(t + L) = q(t) exp(iθ)."""
        return float(self._record["phaseShift"])

    @property
    def start_time(self) -> float:
        """The time of the first sample, to which the auxiliary spectrum belongs."""
        return float(self._record["startTime"])

    @property
    def main(self) -> Complexes:
        """The λ at which the discriminant is ±1, in both half-planes and each once."""
        return self._complexes("main")

    @property
    def multiplicities(self) -> Numbers:
        """The multiplicity of each point of `main`."""
        return np.array(self._record["multiplicities"], dtype=int)

    @property
    def kinds(self) -> Numbers:
        """For each point of `main`: "simple", "closed" or "breather"."""
        return np.array(self._record["kinds"], dtype=str)

    @property
    def auxiliary(self) -> Complexes:
        """The zeros of M12. Empty after `evolve`."""
        return self._complexes("auxiliary")

    @property
    def spines(self) -> Complexes:
        """Points at which the discriminant is between -1 and 1, if any were asked for."""
        return self._complexes("spines")

    @property
    def discriminant_at(self) -> Complexes:
        """The λ of `discriminant`."""
        return self._complexes("discriminantAt")

    @property
    def discriminant(self) -> Complexes:
        """Half the trace of the monodromy matrix, at each λ that was asked for."""
        return self._complexes("discriminant")

    @property
    def cut_starts(self) -> Complexes:
        """One end of each cut."""
        return self._complexes("cutStarts")

    @property
    def cut_ends(self) -> Complexes:
        """The other end."""
        return self._complexes("cutEnds")

    @property
    def cut_phases(self) -> Complexes:
        """The phase of each cut at t = 0. They are real unless some cut lies wholly off the real axis."""
        return self._complexes("cutPhases")

    @property
    def cut_error(self) -> float:
        """How far the signal of the cuts may be from the true one. Infinite if there are no phases."""
        return float(self._record["cutError"])

    def evolve(self, distance: float) -> PeriodicSpectrum:
        """The spectrum after a normalized distance Z: the phases move, and the points stay."""
        return periodic_spectrum_of(call("evolve", self._record, {"distance": distance}))

    def __repr__(self) -> str:
        facts = [f"period {self.period:.6g}", f"{len(self.main)} points", f"{len(self.cut_phases)} cuts"]
        facts += ["defocusing"] if self.defocusing else []
        return f"<nft.PeriodicSpectrum: {'; '.join(facts + self._diagnostic_facts())}>"

    def _complexes(self, name: str) -> Complexes:
        values: Complexes = self._record[name]
        return values


def forward_periodic(
    q: ArrayLike,
    t: ArrayLike,
    tolerance: float = 1e-9,
    defocusing: bool = False,
    *,
    phase_shift: float = 0.0,
    phases: bool = True,
    points_per_spine: int = 0,
    discriminant_at: ArrayLike | None = None,
    threads: int = 0,
) -> PeriodicSpectrum:
    """The spectrum of a periodic signal.

    Args:
        q: The n samples of one period, without its end.
        t: The n evenly spaced, normalized times. The period is n times their step.
        tolerance: The largest acceptable error. A result that misses it comes with a warning.
        defocusing: Whether κ is -1.
        phase_shift: θ in q(t + L) = q(t) exp(iθ).
        phases: Whether to find the cuts and phases, which `evolve` and `inverse` need. They cost far more than the points.
        points_per_spine: How many points to give on each spine.
        discriminant_at: The λ at which to give the discriminant.
        threads: The most threads to use; 0 means one per core.
    """
    options = {
        "periodic": True,
        "tolerance": tolerance,
        "defocusing": defocusing,
        "phaseShift": phase_shift,
        "phases": phases,
        "pointsPerSpine": points_per_spine,
        "discriminantAt": as_optional_numbers("discriminant_at", discriminant_at),
        "threads": threads,
    }
    result = call("forward", as_waveform(q, t), options)
    issue(warnings_of(result))
    return periodic_spectrum_of(result)


def breathers(
    points: ArrayLike,
    t: ArrayLike,
    distance: float = 0.0,
    amplitude: float = 1.0,
    *,
    peak_times: ArrayLike | None = None,
    peak_distances: ArrayLike | None = None,
    tolerance: float = 1e-9,
) -> Complexes:
    """Breathers on the focusing plane wave A exp(2iA²Z), at evenly spaced times.

    Args:
        points: A λ above the real axis for each. iA is Peregrine's, and one that is listed n times has the order n.
        t: The normalized times.
        distance: Z.
        amplitude: A.
        peak_times: The time at which each would peak, were it alone; by default 0.
        peak_distances: The distance of that peak; by default 0.
        tolerance: The largest acceptable error. A result that misses it comes with a warning.
    """
    given = {
        "amplitude": amplitude,
        "points": as_numbers("points", points),
        "peakTimes": as_optional_numbers("peak_times", peak_times),
        "peakDistances": as_optional_numbers("peak_distances", peak_distances),
    }
    result = call("breathers", given, {"t": as_numbers("t", t), "distance": distance, "tolerance": tolerance})
    issue(warnings_of(result))
    samples: Complexes = result["q"].copy()
    return samples


def periodic_spectrum_of(record: Record) -> PeriodicSpectrum:
    """Wraps a result of the library."""
    spectrum = PeriodicSpectrum.__new__(PeriodicSpectrum)
    spectrum._record = record
    return spectrum


def _checked(period: float, defocusing: bool, fields: dict[str, Any]) -> Record:
    """Evolving by no distance checks a spectrum, copies it, and adds its points."""
    checked: Record = call("evolve", {"period": period, "kappa": -1.0 if defocusing else 1.0, **fields}, {"distance": 0.0})
    return checked
