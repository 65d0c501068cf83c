"""Calls into the C library: its statuses become exceptions, and signals stop it."""

from __future__ import annotations

import ctypes
import os
import re
import struct
import sys
import threading
from collections.abc import Generator
from typing import Any

from ._values import Encoder, Record, decode

_OK, _BAD_INPUT = 0, 2

# The library's names that Python spells otherwise. A config's keys are not among them: they are the same everywhere.
_CAMEL_CASE = re.compile(
    r"(?<![\w./-])(normingConstants|logNormingConstants|logResidues|thirdOrderDispersion|saveParts"
    r"|phaseShift|pointsPerSpine|discriminantAt|cutStarts|cutEnds|cutPhases|peakTimes|peakDistances"
    r"|sampleRate|startTime|timeUnit|qFile|yFile|yqFile|sampleType|headerBytes|meanPowerDbm)(?![\w/]|\.\w)"
)

_library = ctypes.CDLL(os.path.join(os.path.dirname(__file__), "native", "libnft.dylib" if sys.platform == "darwin" else "libnft.so"))
_library.nft_free.restype = None

# nft_cancel's function takes the next answer from its context, which is a `_watch_signals`.
_next_answer = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.py_object)(next)
_NEXT_ANSWER_ADDRESS = ctypes.cast(_next_answer, ctypes.c_void_p).value


def camel_case(name: str) -> str:
    first, *others = name.split("_")
    return first + "".join(word.capitalize() for word in others)


def reword(message: str) -> str:
    """A message of the library's, with the names that Python has for its fields and options."""
    return _CAMEL_CASE.sub(lambda name: re.sub("([A-Z])", r"_\1", name[0]).lower(), message)


def call(operation: str, given: object, options: Record | None = None) -> Any:
    """Runs an operation of nft.h, which is named without its prefix. ctypes releases the GIL meanwhile."""
    encoder = Encoder()
    arguments = encoder.encode(given), encoder.encode(options)
    raised: list[BaseException] = []
    watch = _watch_signals(raised)

    # Only the main thread gets signals, so no other takes the GIL to ask.
    is_main = threading.current_thread() is threading.main_thread()
    cancel = struct.pack("PP", _NEXT_ANSWER_ADDRESS, id(watch)) if is_main else None
    result = ctypes.c_void_p()
    next(watch)
    try:
        status = raised or getattr(_library, "nft_" + operation)(*arguments, cancel, ctypes.byref(result))
        if raised:
            raise raised.pop()
        if not result.value:
            raise MemoryError
        decoded = decode(result.value)
    finally:
        _library.nft_free(result)
    if status != _OK:
        raise (ValueError if status == _BAD_INPUT else RuntimeError)(reword(decoded["error"]))
    return decoded


def _watch_signals(raised: list[BaseException]) -> Generator[int, None, None]:
    """Answers whether a signal's handler has raised an exception, which it keeps.

    Handlers run as soon as any Python code does. A function would be hit before its `try`, and ctypes would drop the exception.
    A generator resumes inside it.
    """
    try:
        yield 0
        while True:
            yield 0
    except GeneratorExit:
        return
    except BaseException as exception:
        raised.append(exception)
    while True:
        yield 1
