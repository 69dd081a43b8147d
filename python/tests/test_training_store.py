"""What `sample` does with rows that are there already, and with its workers."""

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import refused

import gwsur
from gwsur.training import USUAL_FREQUENCIES, sample
from gwsur.training._points import binary_at

RANGES = {"q": (1, 4), "spin1z": (0, 0.5)}
OPTIONS = {"frequencies": np.geomspace(1e-3, 0.1, 40), "processes": 1, "source": "mine"}


def original(frequencies, q, spin1z, spin2z):
    return frequencies ** (-7 / 6) * (q + 1j * spin1z)


def failing(frequencies, **binary):
    raise RuntimeError("no licence")


@pytest.mark.parametrize(
    "changed",
    [
        lambda x, **binary: 1.001 * original(x, **binary),
        lambda x, **binary: original(x, **binary) * (1 + (binary["q"] > 3.5)),
        lambda x, **binary: original(x, **binary) * np.exp(0.01j * (x > 0.09)),
        failing,
    ],
)
@pytest.mark.parametrize("rows", [20, 30])
def test_another_function_is_refused_and_the_set_stays(tmp_path, changed, rows):
    path = sample(original, RANGES, tmp_path / "set.h5", rows=20, **OPTIONS)
    before = path.read_bytes()
    with refused("output-file", "another function's"):
        sample(changed, RANGES, path, rows=rows, **OPTIONS)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_rows_stored_on_the_shorter_usual_frequencies_go_on(tmp_path):
    grid, limits = np.geomspace(2.2e-4, 3.2e-2, 3000), {"q": [1.0, 4.0], "spin1z": [0.0, 0.5], "spin2z": [0.0, 0.0]}
    folder = tmp_path / "set.h5.rows"
    folder.mkdir()
    request = {"version": 1, "source": "mine", "ranges": limits, "seed": 0}
    (folder / "request.json").write_text(json.dumps(request | {"grid": hashlib.sha256(grid.tobytes()).hexdigest()}))
    for index in range(10):
        np.savez(folder / f"{index}.npz", names=["spectrum"], values=[original(grid, **binary_at(index, limits, 0))])
    options = OPTIONS | {"frequencies": USUAL_FREQUENCIES}
    with refused("output-file", "set.h5.rows are another function's"):
        sample(lambda x, **binary: x, RANGES, tmp_path / "set.h5", rows=12, **options)
    assert len(list(folder.glob("*.npz"))) == 10
    for rows in [12, 15]:
        with h5py.File(sample(original, RANGES, tmp_path / "set.h5", rows=rows, **options)) as file:
            assert_array_equal(file["frequencies"], grid)
            assert_array_equal(file["spectrum"], [original(grid, **binary_at(i, limits, 0)) for i in range(rows)])


def test_what_cannot_be_written_is_refused_before_any_row(tmp_path):
    with refused("output-file", "Cannot write"):
        sample(failing, RANGES, tmp_path / "missing" / "set.h5", **OPTIONS)
    with refused("limit", "over a set's"):
        sample(failing, RANGES, tmp_path / "set.h5", rows=10**9, **OPTIONS)


BUSY = """
import os, sys
from gwsur.training import sample

def busy(frequencies, **binary):
    os.write(1, b"started\\n")
    # This holds the interpreter's lock, as compiled models do.
    sum(range(10**10))

if __name__ == "__main__":
    sample(busy, {"q": (1, 2)}, sys.argv[1], frequencies=[0.01, 0.02], processes=2)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere a worker ends only once its compiled call returns.")
def test_a_running_call_keeps_others_out_and_its_workers_end_with_it(tmp_path):
    (tmp_path / "job.py").write_text(BUSY)
    environment = os.environ | {"PYTHONPATH": str(Path(gwsur.__file__).parents[1])}
    command = [sys.executable, tmp_path / "job.py", tmp_path / "set.h5"]
    job = subprocess.Popen(command, stdout=subprocess.PIPE, env=environment)
    try:
        assert [job.stdout.readline() for _ in range(2)] == [b"started\n"] * 2
        with refused("output-file", "Another process is sampling"):
            sample(original, RANGES, tmp_path / "set.h5", rows=3, **OPTIONS)
    finally:
        job.kill()
    # The pipe closes when the last worker has ended.
    job.communicate(timeout=20)
