"""Simulated links, and captures of real ones."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._diagnostics import NftWarning, issue
from ._files import FilePath, ReadOptions, reader_options
from ._native import call, reword
from ._values import Record, as_optional_numbers, as_waveform

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

SavedPart = Literal["waveforms", "spectra"]


def simulate(
    config: Mapping[str, Any] | FilePath,
    overrides: Mapping[str, Any] | None = None,
    *,
    save: bool | FilePath = False,
    save_parts: Sequence[SavedPart] = (),
    bits: ArrayLike | None = None,
    threads: int = 0,
) -> dict[str, Any]:
    """Runs a link, and returns what result.json holds, such as result["ber"].

    Args:
        config: A config's keys, or the path of its file.
        overrides: Values that replace the config's, as in {"modem.launchPowerDbm": -6}.
        save: True adds the saved arrays to the result: "sentSymbols" and "receivedSymbols" have a row for each frame.
            The path of a .npz or .mat file writes them there instead, in flat memory.
        save_parts: What else to save of each frame.
        bits: A payload of 0 and 1, which is repeated as needed. None sends random bits.
        threads: The most threads to use; 0 means one per core. Results do not depend on it.
    """
    return _run("simulate", _as_config(config), _link_options(overrides, save_parts, bits, threads), save)


def process(
    capture: FilePath | tuple[ArrayLike, ArrayLike],
    config: Mapping[str, Any] | FilePath,
    overrides: Mapping[str, Any] | None = None,
    *,
    save: bool | FilePath = False,
    save_parts: Sequence[SavedPart] = (),
    bits: ArrayLike | None = None,
    threads: int = 0,
    **options: Unpack[ReadOptions],
) -> dict[str, Any]:
    """Decodes a capture of the pattern that `nft transmit` made from a config, and returns what result.json holds.

    The capture is a file, which takes the options of `read_waveform`, or the pair (q, t) with t in s. The rest is as for `simulate`.
    """
    given = as_waveform(*capture) if isinstance(capture, tuple) and len(capture) == 2 else capture
    if not isinstance(given, (dict, str, os.PathLike)):
        raise ValueError("The capture must be the path of a file, or the pair (q, t).")
    link = {"config": _as_config(config), **_link_options(overrides, save_parts, bits, threads)}
    return _run("process", given, link | reader_options(options), save)


def _link_options(overrides: Mapping[str, Any] | None, save_parts: Sequence[str], bits: object, threads: int) -> Record:
    if not isinstance(overrides, Mapping | None):
        raise ValueError('overrides must be a dict, such as {"modem.launchPowerDbm": -6}.')
    settings = [f"{key}={_to_json(value)}" for key, value in (overrides or {}).items()]
    return {"overrides": settings, "saveParts": save_parts, "bits": as_optional_numbers("bits", bits), "threads": threads}


def _run(operation: str, given: object, options: Record, save: bool | FilePath) -> Record:
    arrays = {}
    if isinstance(save, (bool, np.bool_)) and save:
        import tempfile  # It would take as long to import as the rest of the package.

        with tempfile.TemporaryDirectory(prefix="nft-") as folder:
            path = os.path.join(folder, "frames.npz")
            text = call(operation, given, options | {"save": path})["json"]
            with np.load(path) as saved:
                arrays = {name: saved[name][()] for name in saved.files}
    else:
        text = call(operation, given, options | {"save": save or None})["json"]
    result: Record = json.loads(text)
    issue((NftWarning(reword(warning)) for warning in result["warnings"]), depth=2)
    return result | {name: array for name, array in arrays.items() if name not in result}


def _as_config(config: object) -> object:
    if isinstance(config, Mapping):
        return _to_json(config)
    if isinstance(config, (str, os.PathLike)):
        return config
    raise ValueError(f"The config is a {type(config).__name__}, but it must be a dict or the path of a file.")


def _to_json(value: object) -> str:
    try:
        return json.dumps(value, default=_to_plain, allow_nan=False)
    except (TypeError, ValueError) as problem:
        raise ValueError(f"A config holds only finite real numbers, text, booleans, None, lists and dicts: {problem}") from problem


def _to_plain(value: object) -> object:
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, (np.integer, np.bool_, np.ndarray)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"it has a {type(value).__name__}.")
