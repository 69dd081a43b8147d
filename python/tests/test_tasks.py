"""Each task from Python, on a small problem."""

import logging
import os
import pickle
import re
import signal
import threading
from typing import get_args, get_overloads, get_type_hints

import bilby
import h5py
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import START, node_of, refused

import gwsur
from gwsur import GwsurWarning, _frames, tasks
from gwsur._arguments import camel_case
from gwsur.tasks._run import run

SPECTRA = {"model": "IMRPhenomD", "f_low": 20, "delta_f": 2, "f_max": 256}
MASSES = {"mass1": [36.0, 10.0, 50.0], "mass2": [29.0, 8.0, 12.0]}
QUICK_ESTIMATE = {"particles": 64, "f_max": 256, "prior": {"chi_1": 0, "chi_2": 0, "ra": 2.2, "dec": -1.2}}
LONG_ESTIMATE = {"particles": 2000, "f_max": 256}


class Stop(Exception):
    pass


def stop(progress):
    raise Stop


def test_generate_gives_the_models_waveforms_for_a_data_frame(engine, phenom, caplog):
    frame = pd.DataFrame({"mass_1": MASSES["mass1"], "mass_2": MASSES["mass2"], "label": ["é", None, "c"]})
    frame["id"] = 2**60 + np.arange(3)
    seen = []
    with caplog.at_level(logging.INFO, "gwsur"):
        bank = tasks.generate(engine, binaries=frame, **SPECTRA | {"model": phenom}, on_progress=seen.append)
    want = phenom.frequency_domain({**MASSES, "fLow": 20}, **bank.grid)
    assert_array_equal(bank.plus, want.plus)
    assert_array_equal(bank.frequencies, want.frequencies)
    assert bank.carried["label"][0] == "é" and bank.carried["id"] == [str(each) for each in frame["id"]]
    assert seen[-1] == tasks.BankProgress(done=3, total=3)
    assert "label" in caplog.text


def test_generate_writes_where_python_is_and_the_file_reads_back(engine, phenom, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(MASSES).to_csv("table.csv", index=False)
    grid = {"sample_rate": 1024, "duration": 1}
    report = tasks.generate(engine, binaries="table.csv", model="IMRPhenomD", f_low=40, **grid, output="bank.h5")
    assert report.rows == 3 and report.counts.failed == 0 and not hasattr(report, "plus")
    bank = tasks.read_waveforms(engine, "bank.h5")
    with h5py.File("bank.h5") as file:
        assert_array_equal(bank.cross, file["cross"])
    assert_allclose(bank.times[[0, -1]], [bank.grid["start"], bank.grid["start"] + 1023 / 1024])
    some = tasks.read_waveforms(engine, "bank.h5", rows=range(1, 3))
    assert_array_equal(some.plus, bank.plus[1:])
    assert some.total_rows == 3 and tasks.read_waveforms(engine, "bank.h5", rows=[]).plus.shape == (0, 1024)


def test_a_failed_row_is_a_warning(engine):
    rows = [{"mass1": 30, "mass2": 20}, {"mass1": 30, "mass2": 20, "spin1x": 0.5}]
    with pytest.warns(GwsurWarning, match="Rows that failed: 1"):
        bank = tasks.generate(engine, binaries=rows, **SPECTRA, f_ref=20)
    assert [cause.row for cause in bank.failures.values()] == [1]
    assert bank.status[1] & gwsur.Status.FAILED


@pytest.mark.parametrize("precision", ["double", "single"])
def test_merge_joins_shards_from_memory_and_files(tmp_path, precision):
    with gwsur.Engine(backend="cpu", threads=1, precision=precision) as engine:
        job = {**SPECTRA, "random": 5, "seed": 3}
        first = tasks.generate(engine, **job, shard=(0, 2))
        tasks.generate(engine, **job, shard=(1, 2), output=tmp_path / "second.h5")
        merged = tasks.merge(engine, shards=[tmp_path / "second.h5", first])
        whole = tasks.generate(engine, **job)
        assert merged.plus.dtype == whole.plus.dtype == {"double": np.complex128, "single": np.complex64}[precision]
        assert_array_equal(merged.plus, whole.plus)
        np.testing.assert_equal(merged.parameters, whole.parameters)
        assert tasks.merge(engine, shards=[first, tmp_path / "second.h5"], output=tmp_path / "all.npz").rows == 5


def test_a_stopped_run_has_saved_its_rows_by_the_time_the_exception_arrives(engine, tmp_path):
    def stop_once_begun(progress):
        if progress.done > progress.total / 10:
            raise Stop

    job = {**SPECTRA, "delta_f": 32, "random": 300_000, "output": tmp_path / "bank.h5"}
    with pytest.raises(Stop):
        tasks.generate(engine, **job, on_progress=stop_once_begun)
    assert not job["output"].exists()
    assert 0 < tasks.generate(engine, **job, resume=True).resumed_rows < job["random"]


def test_search_finds_a_signal_in_arrays(engine, phenom):
    rate, seconds, psd, peak = 1024, 32, 1e-46, 20.25
    binary = {"mass1": 36, "mass2": 29, "distance": 1200, "fLow": 18}
    spectrum = phenom.frequency_domain(binary, delta_f=1 / seconds, f_max=rate / 2)
    wave = rate * np.fft.irfft(spectrum.plus[0] * np.exp(-2j * np.pi * spectrum.frequencies * peak))
    noise = np.random.default_rng(1).normal(0, np.sqrt(psd * rate / 2), len(wave))
    in_band = (spectrum.frequencies >= 20) & (spectrum.frequencies <= 400)
    optimal = np.sqrt(4 / seconds * np.sum(abs(spectrum.plus[0, in_band]) ** 2) / psd)
    found = tasks.search(
        engine,
        bank=pd.DataFrame(MASSES).to_records(index=False),
        strain={"H1": gwsur.Strain("H1", START, 1 / rate, wave + noise)},
        psd={"H1": gwsur.NoiseCurve([1, 512], [psd, psd])},
        f_max=400,
        top=2,
    )
    loudest = found.triggers[0]
    assert len(found.triggers) == 2 and loudest.row == 0 and loudest.parameters["mass1"] == 36
    assert loudest.peaks[0].time == pytest.approx(START + peak, abs=0.005)
    assert optimal > 15 and loudest.network_snr == pytest.approx(optimal, abs=3)


def test_estimate_recovers_a_simulated_signal_and_raises_its_doubts(engine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prior = QUICK_ESTIMATE["prior"] | {"mass_ratio": bilby.core.prior.Uniform(0.2, 0.4, name="mass_ratio")}
    seen = []
    with pytest.warns(GwsurWarning, match="mass_ratio") as raised:
        result = tasks.estimate(
            engine, **QUICK_ESTIMATE | {"prior": prior}, mass1=36, mass2=29, zero_noise=True, on_progress=seen.append
        )
    assert [each.message for each in raised] == result.doubts
    samples = pd.DataFrame(result.samples)
    assert samples["chirp_mass"].median() == pytest.approx((36 * 29) ** 0.6 / 65**0.2, rel=0.1)
    assert samples["mass_ratio"].max() <= 0.4
    assert 100 < result.log_bayes_factor < 20**2 / 2
    assert seen[0].beta < seen[-1].beta and result.settings.f_max == 256
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("way", ["interrupt", "callback"])
def test_a_task_is_stopped_and_the_engine_goes_on(engine, phenom, way):
    def interrupt(progress):
        if not timer.ident:
            timer.start()

    timer = threading.Timer(0.01, os.kill, [os.getpid(), signal.SIGINT])
    node = node_of(engine)
    with pytest.raises(KeyboardInterrupt if way == "interrupt" else Stop):
        tasks.estimate(engine, **LONG_ESTIMATE, on_progress=interrupt if way == "interrupt" else stop)
    assert phenom.frequency_domain(MASSES, delta_f=2, f_max=256).plus.any()
    assert node_of(engine) == node


def training_set(surrogate, q):
    binaries = {"q": q, "spin1z": np.zeros(len(q)), "spin2z": np.zeros(len(q))}
    made = surrogate.geometric.modes(binaries, times=np.arange(-1000, 90, 1.0))
    h22 = made.data[:, [tuple(mode) for mode in made.modes].index((2, 2))]
    return {"parameters": binaries, "times": made.times, "modes": {(2, 2): h22}}


@pytest.fixture(scope="module")
def trained(engine, surrogate):
    return tasks.train(engine, set=training_set(surrogate, np.linspace(1, 2, 40)), name="Mine")


@pytest.mark.filterwarnings("ignore:comparison")
def test_train_gives_a_model_that_other_tasks_and_processes_take(engine, surrogate, trained):
    assert trained.model.name == "Mine" and trained.rows == list(range(40)) and trained.bytes.startswith(b"\x89HDF")
    binaries = {"mass1": [45.0, 52.0], "mass2": 30}
    compared = tasks.compare(engine, binaries=binaries, model=trained.model, against=surrogate, modes=[(2, 2)])
    assert [row.row for row in compared.rows] == [0, 1] and compared.worst < 1e-4
    copy = pickle.loads(pickle.dumps(trained.model))
    assert_array_equal(
        copy.time_domain(binaries, times=[0.0]).plus, trained.model.time_domain(binaries, times=[0.0]).plus
    )
    assert node_of(copy) != node_of(engine)


def test_a_model_that_is_trained_again_is_loaded_again(engine, surrogate, trained, tmp_path):
    output = tmp_path / "Mine.h5"
    output.write_bytes(trained.bytes)
    before = engine.load("Mine", file=output)
    tasks.train(engine, set=training_set(surrogate, np.linspace(1, 1.5, 40)), output=output, force=True)
    assert engine.load("Mine", file=output).info != before.info


def test_compare_finds_a_models_own_modes_in_a_simulation(engine, surrogate, tmp_path):
    made = surrogate.geometric.modes({"q": 1.5}, times=np.arange(-1500, 99, 0.5))
    path = tmp_path / "simulation.h5"
    with h5py.File(path, "w") as file:
        file.attrs.update({f"{name}{axis}": 0.0 for name in ("nhat", "LNhat", "spin1", "spin2") for axis in "xyz"})
        file.attrs.update(name="Made-up", mass1=1.5, mass2=1.0, nhatx=1.0, LNhatz=1.0)
        for (ell, m), h in zip(made.modes, made.data[0], strict=True):
            for kind, values in {"amp": abs(h), "phase": np.unwrap(np.angle(h))}.items():
                file.create_group(f"{kind}_l{ell}_m{m}").update(X=made.times, Y=values, deg=[5.0])
    for simulation in (path, engine.load_simulation(path)):
        found = tasks.compare(engine, simulation=simulation, model=surrogate, total_mass=np.array([100]), inclination=0)
        assert found.binary["q"] == 1.5 and found.mismatch < 1e-5
        assert max(found.by_mode, key=lambda each: each.share).mode == (2, 2)
    assert [each.total_mass for each in found.in_noise] == [100]


def test_bad_options_are_refused_by_name(engine, surrogate):
    with refused("unknown-name", "particels"):
        tasks.estimate(engine, particels=64)
    with refused("invalid-argument", "must be a gwsur.Engine"):
        tasks.estimate(surrogate)
    with refused("invalid-argument", "mass1 must have one real number"):
        tasks.generate(engine, binaries={"mass1": np.ones((2, 2)), "mass2": 1}, **SPECTRA)
    transposed = {"parameters": {"q": [1, 2]}, "times": np.arange(5), "modes": {(2, 2): np.ones((5, 2), complex)}}
    with refused("invalid-data", r"Mode \(2, 2\) must be complex"):
        tasks.train(engine, set=transposed)


def test_a_large_array_is_sent_without_a_copy():
    strain = np.zeros(2**20)
    assert np.shares_memory(_frames.encode({"strain": strain}, None)[1], strain)


@pytest.mark.parametrize(
    "task", [tasks.generate, tasks.merge, tasks.search, tasks.estimate, tasks.train, tasks.compare]
)
def test_the_signature_has_the_engines_options(engine, task):
    hints = [get_type_hints(each) for each in get_overloads(task) or [task]]
    typed = {camel_case(name) for each in hints for name in (*each, *get_type_hints(*get_args(each["options"])))}
    known = set()
    for given in ({"simulation": "any"}, {"binaries": "any"}) if task is tasks.compare else [{}]:
        with pytest.raises(gwsur.GwsurError, match="Known: ") as caught:
            run(engine, task.__name__, {**given, "unheard_of": 1}, None, object)
        known |= set(re.findall(r"\w+", caught.value.message.split("Known: ")[1]))
    of_one_model = {name for name in known if re.match(r"ppe[A-Z]|d[A-Z]", name)}
    assert typed - {"engine", "options", "return"} == known - of_one_model - {"signal", "onNote"}
