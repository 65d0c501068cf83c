"""The Python side of the benchmark `python`. It prints the ms of the job that its argument names."""

import sys
import time
from collections.abc import Callable

import numpy as np

t = np.linspace(-32, 32, 1024)
xi = np.linspace(-8, 8, 1024)
q = (5.4 / np.cosh(t)).astype(complex)

started = time.perf_counter()
import nft  # noqa: E402 - the import is timed

spectrum = nft.forward(q, t, xi)
first_result_seconds = time.perf_counter() - started


def best_seconds(work: Callable[[], object], budget_seconds: float = 0.6) -> float:
    """The shortest run, of at least two and of as many as fit the budget."""
    runs: list[float] = []
    while len(runs) < 2 or sum(runs) < budget_seconds:
        before = time.perf_counter()
        work()
        runs.append(time.perf_counter() - before)
    return min(runs)


whole = nft.forward(q, t)
rows = np.outer(np.linspace(0.95, 1, 500), q)
jobs: dict[str, Callable[[], object]] = {
    "continuous": lambda: nft.forward(q, t, xi, part="continuous", threads=1),
    "both": lambda: nft.forward(q, t, xi, threads=1),
    "inverse": lambda: nft.inverse(whole, t, threads=1),
    "loop": lambda: [nft.forward(row, t, xi, threads=1) for row in rows],
    "many-1": lambda: nft.forward_many(rows, t, xi, threads=1),
    "many-2": lambda: nft.forward_many(rows, t, xi, threads=2),
}
print(1000 * (first_result_seconds if sys.argv[1] == "first" else best_seconds(jobs[sys.argv[1]])))
