"""How far a result can be trusted."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from typing import NamedTuple

from ._values import Record


class NftWarning(UserWarning):
    """A reason to doubt a result.

    `cause` is the kind of trouble as spectrum files name it, such as "truncated". It is None for a warning about a link or a file.
    """

    def __init__(self, message: str, cause: str | None = None) -> None:
        super().__init__(message)
        self.cause = cause


class Diagnostics(NamedTuple):
    """How a result was computed, and how far it can be trusted."""

    method: str
    """"spps", "fast" or "split-step"."""

    estimated_error: float
    """The largest error of any value. It is absolute, but relative for norming constants and residues."""

    seconds: float
    """The time that the computation took."""

    energy: dict[str, float] | None
    """∫|q|² dt as "total", and its parts "continuous" and "discrete". None where no transform ran."""

    warnings: tuple[NftWarning, ...]
    """Empty for a result that meets its tolerance."""


def diagnostics_of(result: Record) -> Diagnostics:
    fields = result["diagnostics"]
    return Diagnostics(fields["method"], fields["estimatedError"], fields["seconds"], fields.get("energy"), warnings_of(result))


def warnings_of(result: Record) -> tuple[NftWarning, ...]:
    listed = result["diagnostics"]["warnings"] if "diagnostics" in result else ()
    return tuple(NftWarning(warning["message"], warning["cause"]) for warning in listed) if listed else ()


def issue(doubts: Iterable[NftWarning], depth: int = 1) -> None:
    """Issues warnings at the user's line, which is `depth` calls above the caller of this function."""
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2 + depth)
