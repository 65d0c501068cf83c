"""Python's values to and from the trees of nft.h."""

from __future__ import annotations

import ctypes
import functools
import os
import struct
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

Reals = np.ndarray[Any, np.dtype[np.float64]]
Complexes = np.ndarray[Any, np.dtype[np.complex128]]
Numbers = np.ndarray[Any, np.dtype[Any]]
Record = dict[str, Any]

_NONE, _NUMBER, _TEXT, _REALS, _COMPLEXES, _RECORD, _LIST = range(7)
_VALUE = struct.Struct("PqNNdP")
_FLOAT64, _COMPLEX128 = np.dtype(np.float64), np.dtype(np.complex128)

# A transform may take a third of a millisecond, so the names of fields are converted only once. Neither side frees or moves one.
_our_names: dict[str, tuple[int, object]] = {"": (0, None)}
_their_names: dict[int, str] = {}


def as_numbers(name: str, value: object) -> Numbers:
    """Numbers of any type and layout as an array of doubles, real or complex, in C's order. One that fits is not copied."""
    if type(value) is np.ndarray and (value.dtype is _COMPLEX128 or value.dtype is _FLOAT64) and value.ndim <= 2:
        flags = value.flags
        if flags.c_contiguous and flags.aligned:
            return value
    if value is None:
        raise ValueError(f"{name} is None, but it must hold numbers.")
    if hasattr(value, "mask") and np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values. Fill them first.")
    try:
        array = np.asarray(value)
        if array.dtype == object:
            # Fractions, decimals and integers beyond 64 bits.
            array = array.astype(np.complex128)
            array = array if array.imag.any() else array.real
    except (TypeError, ValueError, OverflowError) as problem:
        raise ValueError(f"{name} must be an array of numbers, in rows of one length.") from problem
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{name} must hold numbers, but it holds {array.dtype}.")
    if array.ndim > 2:
        raise ValueError(f"{name} has the shape {array.shape}, but it must be a vector, or have a column for each of two polarizations.")
    array = np.asarray(array, np.complex128 if array.dtype.kind == "c" else np.float64, order="C")
    return array if array.flags.aligned else array.copy()


def as_optional_numbers(name: str, value: object) -> Numbers | None:
    return None if value is None else as_numbers(name, value)


def as_waveform(q: object, t: object) -> Record:
    return {"q": as_numbers("q", q), "t": as_numbers("t", t)}


class Encoder:
    """Makes values for one call, and keeps alive the memory that they point to."""

    def __init__(self) -> None:
        self._kept: list[object] = []

    def encode(self, value: object, name: str = "") -> bytes:
        """A dict becomes a record, and a list or a tuple a list. Numbers in bulk must be an array."""
        label = (_our_names.get(name) or _our_names.setdefault(name, _pin(name.encode())))[0]
        if isinstance(value, np.ndarray):
            return self._encode_numbers(label, as_numbers(name or "The input", value))
        if isinstance(value, float) or (isinstance(value, int) and value.bit_length() < 64):
            return _VALUE.pack(label, _NUMBER, 0, 0, value, 0)
        if isinstance(value, dict):
            fields = [self.encode(field, key) for key, field in value.items() if field is not None]
            return self._point_to(b"".join(fields), label, _RECORD, len(fields))
        if isinstance(value, str):
            encoded, owner = _encode_text(label, value)
            self._kept.append(owner)
            return encoded
        if isinstance(value, (list, tuple)):
            return self._point_to(b"".join([self.encode(item) for item in value]), label, _LIST, len(value))
        if value is None:
            return _VALUE.pack(label, _NONE, 0, 0, 0, 0)
        if isinstance(value, os.PathLike):
            return self.encode(os.fsdecode(value), name)
        return self._encode_numbers(label, as_numbers(name or "The input", value))

    def _encode_numbers(self, label: int, array: Numbers) -> bytes:
        is_real, dimensions = array.itemsize == _FLOAT64.itemsize, array.ndim
        if dimensions == 0 and is_real:
            return _VALUE.pack(label, _NUMBER, 0, 0, float(array), 0)
        self._kept.append(array)
        columns = array.shape[1] if dimensions == 2 else 0
        return _VALUE.pack(label, _REALS if is_real else _COMPLEXES, array.size // (columns or 1), columns, 0, array.ctypes.data)

    def _point_to(self, data: bytes, label: int, kind: int, count: int) -> bytes:
        address, owner = _pin(data)
        self._kept.append(owner)
        return _VALUE.pack(label, kind, count, 0, 0, address)


# Options repeat from call to call.
@functools.lru_cache(maxsize=32)
def _encode_text(label: int, text: str) -> tuple[bytes, object]:
    if "\0" in text:
        raise ValueError(f"{text!r} holds a null character.")
    address, owner = _pin(text.encode())
    return _VALUE.pack(label, _TEXT, 0, 0, 0, address), owner


def _pin(data: bytes) -> tuple[int, object]:
    """The address of bytes, which a 0 follows, and the object that keeps it valid."""
    pointer = ctypes.c_char_p(data)
    return int.from_bytes(pointer, sys.byteorder), pointer


def decode(address: int) -> Any:
    """Copies a result. Its arrays are read-only."""
    return _decode(*_VALUE.unpack(ctypes.string_at(address, _VALUE.size))[1:])


def _decode(kind: int, count: int, columns: int, number: float, data: int) -> Any:
    if kind in (_REALS, _COMPLEXES):
        dtype = _FLOAT64 if kind == _REALS else _COMPLEX128
        return np.ndarray((count, columns) if columns else count, dtype, ctypes.string_at(data, count * (columns or 1) * dtype.itemsize))
    if kind == _RECORD:
        return {
            _their_names.get(name) or _learn_name(name): scalar if its_kind == _NUMBER else _decode(its_kind, rows, width, scalar, its_data)
            for name, its_kind, rows, width, scalar, its_data in _members(count, data)
        }
    if kind == _LIST:
        return [_decode(*member[1:]) for member in _members(count, data)] if count else []
    if kind == _TEXT:
        return ctypes.string_at(data).decode()
    return number if kind == _NUMBER else None


def _members(count: int, address: int) -> Iterator[tuple[Any, ...]]:
    return _VALUE.iter_unpack(ctypes.string_at(address, count * _VALUE.size))


def _learn_name(address: int) -> str:
    return _their_names.setdefault(address, ctypes.string_at(address).decode())
