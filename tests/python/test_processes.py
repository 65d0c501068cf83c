"""Threads, signals and child processes."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest

import nft
from pulses import T, assert_close, sech

LONG_T = np.arange(2**20) * 0.1

# Each would take many seconds.
LONG_CALLS = {
    "forward": lambda: nft.forward(0.01 * np.sin(1e-5 * LONG_T**2), LONG_T),
    "forward_many": lambda: nft.forward_many([sech(20.2)] * 3000, T),
    "inverse": lambda: nft.inverse(nft.Spectrum(xi=LONG_T * 1e-4, b=0.5 * np.exp(1e-6j * LONG_T**2 - (LONG_T / 1e4 - 5) ** 2)), LONG_T),
    "propagate": lambda: nft.propagate(sech(5), T, 30),
    "simulate": lambda: nft.simulate({"frames": 10**7}, save=True),
}


@contextmanager
def ctrl_c_during_the_next_call():
    """Another thread sends the signal once this one is in the library, which it can only see if the GIL is released."""
    main, is_over = threading.get_ident(), threading.Event()

    def press():
        while not is_over.wait(0.002):
            frame = sys._current_frames()[main]
            if frame.f_code.co_name == "call" and "result" in frame.f_locals and frame.f_locals["operation"] != "evolve":
                time.sleep(0.02)
                os.kill(os.getpid(), signal.SIGINT)
                return

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    presser = threading.Thread(target=press)
    presser.start()
    try:
        yield
    finally:
        is_over.set()
        presser.join()
        signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_stops_a_call_and_the_next_one_works(name):
    with ctrl_c_during_the_next_call(), pytest.raises(KeyboardInterrupt) as caught:
        LONG_CALLS[name]()
    assert caught.traceback[-1].name == "_watch_signals", "the signal was seen only after the call"
    assert_close(nft.forward(sech(1.2), T).eigenvalues, [0.7j])


def test_a_handler_may_call_the_library_and_let_the_call_go_on():
    seen = []
    with ctrl_c_during_the_next_call():
        signal.signal(signal.SIGINT, lambda *_: seen.append(nft.forward(sech(1.2), T).eigenvalues))
        while not seen:
            spectra = nft.forward_many([sech(2.2)] * 300, T)
    assert_close(seen, [[0.7j]])
    assert_close(spectra[-1].eigenvalues, [1.7j, 0.7j])


def test_threads():
    amplitudes = np.linspace(0.8, 1.3, 32)
    with ThreadPoolExecutor(4) as pool:
        spectra = list(pool.map(lambda amplitude: nft.forward(sech(amplitude), T), amplitudes))
    assert_close([s.eigenvalues[0] for s in spectra], 1j * (amplitudes - 0.5))


def batch_in_child(amplitude):
    # Enough to need the thread pool and the collector, which a fork does not inherit.
    return nft.forward_many([sech(amplitude)] * 300, T)[-1]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_child_processes_of_a_parent_that_has_called(method):
    batch_in_child(1.2)
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        spectra = list(pool.map(batch_in_child, [1.1, 1.3], timeout=120))
    assert_close([s.eigenvalues for s in spectra], [[0.6j], [0.8j]])


def test_ctrl_c_lets_the_tool_save_its_work(tmp_path):
    (tmp_path / "link.json").write_text('{"frames": 10000000}')
    command = [sys.executable, "-m", "nft", "simulate", tmp_path / "link.json", "-o", tmp_path / "out"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as tool:
        try:
            # The first line is one of progress.
            tool.stderr.readline()
            time.sleep(0.5)
            tool.send_signal(signal.SIGINT)
            tool.communicate(timeout=120)
        finally:
            tool.kill()
    assert json.loads((tmp_path / "out/result.json").read_text())["canceled"]
