"""Waveform and spectrum files, in all the formats of the tool."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from ._diagnostics import NftWarning, issue
from ._native import call, camel_case, reword
from ._periodic import PeriodicSpectrum, periodic_spectrum_of
from ._spectrum import Spectrum, record_of, spectrum_of
from ._values import Complexes, Reals, Record, as_waveform

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

FilePath: TypeAlias = "str | os.PathLike[str]"


class ReadOptions(TypedDict, total=False):
    """What a waveform file does not say about itself. Each is the tool's flag of that name."""

    sample_rate: float
    start_time: float
    time_unit: str
    variable: str
    columns: str | Sequence[str | int]
    q_file: FilePath
    y_file: FilePath
    yq_file: FilePath
    interleaved: bool
    sample_type: str
    header_bytes: int
    segment: int
    decimal: Literal["point", "comma"]
    encoding: str
    polar: Literal["modulus", "power"]
    degrees: bool
    carrier: float
    scale: float
    mean_power_dbm: float
    bandwidth: float


def read_waveform(path: FilePath, **options: Unpack[ReadOptions]) -> tuple[Complexes, Reals]:
    """The samples q and the times t of a text, MATLAB, NumPy, SigMF, oscilloscope or raw file.

    Units that the file names become s, and V or √W. The options are the tool's flags, as in `sample_rate=80e9, columns="2,3"`.
    """
    result = call("read_waveform", path, reader_options(options))
    issue(NftWarning(reword(note)) for note in result["notes"])
    return result["q"].copy(), result["t"].copy()


def write_waveform(path: FilePath, q: ArrayLike, t: ArrayLike) -> None:
    """Writes a .csv, .mat, .npy, .npz or .sigmf-meta file, whole or not at all."""
    result = call("write_waveform", as_waveform(q, t), {"path": path})
    issue(NftWarning(note) for note in result["notes"])


def read_spectrum(path: FilePath) -> Spectrum | Any:
    """The spectrum in a file of the tool's or of `write_spectrum`: a `PeriodicSpectrum` if the file holds one."""
    record = call("read_spectrum", path)
    return periodic_spectrum_of(record) if "period" in record else spectrum_of(record)


def write_spectrum(path: FilePath, spectrum: Spectrum | PeriodicSpectrum) -> None:
    """Writes a spectrum in the format of the extension, whole or not at all. A .json file keeps all that it knows."""
    call("write_spectrum", record_of(spectrum), {"path": path})


def reader_options(options: ReadOptions) -> Record:
    return {camel_case(name): value for name, value in options.items()}
