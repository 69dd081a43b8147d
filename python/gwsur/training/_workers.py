"""Calls the user's function, in processes that end with the one that started them."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Generator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import Any

import numpy as np

from ..errors import GwsurError
from ._grids import Complexes, Reals, modes_on

# A row's datasets, or why it has none.
Outcome = dict[str, Complexes] | str
Binaries = dict[int, dict[str, float]]

_PR_SET_PDEATHSIG = 1


class Job:
    current: "Job"

    def __init__(self, function: Callable[..., Any], grid: Reals, in_time: bool) -> None:
        self.function, self.grid, self.in_time = function, grid, in_time

    def run(self, binary: dict[str, float]) -> Outcome:
        try:
            result = self.function(self.grid.copy(), **binary)
            row = modes_on(self.grid, *result[:2]) if self.in_time else {"spectrum": np.asarray(result, np.complex128)}
            if any(values.shape != self.grid.shape or not np.isfinite(values).all() for values in row.values()):
                raise ValueError("the result must be finite, and as long as the grid")
        except Exception as error:
            return f"{type(error).__name__}: {error}"
        return row


def _exit_after_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _start_worker(job: Job) -> None:
    Job.current = job
    threading.Thread(target=_exit_after_parent, daemon=True).start()
    # That thread cannot run during a call of compiled code, which may take hours. Linux ends the worker even then.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


def _run_in_worker(index: int, binary: dict[str, float]) -> tuple[int, Outcome]:
    return index, Job.current.run(binary)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def outcomes(job: Job, binaries: Binaries, processes: int) -> Generator[tuple[int, Outcome], None, None]:
    """In the order in which they finish. Closing it ends the workers."""
    if processes == 1:
        yield from ((index, job.run(binary)) for index, binary in binaries.items())
        return
    pool = ProcessPoolExecutor(processes, initializer=_start_worker, initargs=(job,))
    try:
        # Nothing else holds the futures, so a finished row leaves memory.
        for future in as_completed([pool.submit(_run_in_worker, *item) for item in binaries.items()]):
            yield future.result()
    except BrokenProcessPool as error:
        problem = "A worker process died. The finished rows are kept: call again, with processes=1 to see why."
        raise GwsurError("worker-died", problem) from error
    finally:
        pool.shutdown(cancel_futures=True)
