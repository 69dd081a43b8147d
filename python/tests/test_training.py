"""Surrogates of LAL's models, held against LAL on binaries that they never saw."""

import os
import subprocess
from pathlib import Path

import bilby
import h5py
import lal
import lalsimulation
import numpy as np
import pytest
from bilby_support import HEAVY, each, generator, near, observe
from numpy.testing import assert_allclose, assert_array_equal
from support import refused

import gwsur.bilby
from gwsur import GwsurWarning
from gwsur._locate import find_command
from gwsur.training import USUAL_FREQUENCIES, USUAL_TIMES, lal_modes, lal_spectrum, sample
from gwsur.training._grids import modes_on

HOLES = {"q": (1, 8), "spin1z": (-0.8, 0.8), "spin2z": (-0.8, 0.8)}
STARS = {"q": (1, 2), "spin1z": (-0.3, 0.3), "spin2z": (-0.3, 0.3), "lambda1": (0, 3000), "lambda2": (0, 3000)}


def uniform(ranges, rows, seed):
    table = np.random.default_rng(seed).uniform(*np.array(list(ranges.values())).T, (rows, len(ranges)))
    return dict(zip(ranges, table.T, strict=True))


def rows_of(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def train(engine, path, datasets=None):
    if datasets:
        with h5py.File(path, "w") as file:
            file.update(datasets)
    output = path.with_name("Mine.h5")
    subprocess.run([*find_command(None), "train", path, "-o", output], check=True, capture_output=True)
    return engine.load("Mine", file=output), output


def parameters(columns):
    return {f"parameters/{name}": column for name, column in columns.items()}


def phenom_t(columns):
    rows = [modes_on(USUAL_TIMES, *lal_modes("IMRPhenomTHM")(USUAL_TIMES, **row)) for row in rows_of(columns)]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def mode_mismatches(model, columns):
    """At the best rotation, with no shift in time."""
    theirs, ours = phenom_t(columns), model.geometric.modes(columns, times=USUAL_TIMES)
    modes = [tuple(map(int, name[6:].split("_"))) for name in theirs]
    a = np.stack(list(theirs.values()), axis=1)
    b = ours.data[:, [[tuple(mode) for mode in ours.modes].index(mode) for mode in modes]]
    widths, angles = np.gradient(USUAL_TIMES), np.linspace(0, 2 * np.pi, 2**16)
    overlaps = ((a * b.conj()) @ widths) @ np.exp(1j * np.outer([m for _, m in modes], angles))
    return 1 - overlaps.real.max(axis=1) / np.sqrt((abs(a) ** 2 @ widths).sum(1) * (abs(b) ** 2 @ widths).sum(1))


def spectrum_mismatches(model, source, columns, x, mass):
    hertz = x / (mass * lal.MTSUN_SI)
    weights = (hertz >= 20) * np.gradient(x) / [lalsimulation.SimNoisePSDaLIGOZeroDetHighPower(f) for f in hertz]
    ours = model.geometric.frequency_domain(columns, frequencies=x).plus
    for row, b in zip(rows_of(columns), ours, strict=True):
        a = source(x, **row)
        z = (a * b.conj() * weights)[kept := a * b * weights != 0]
        slope = np.polyfit(x[kept], np.unwrap(np.angle(z)), 1, w=np.sqrt(abs(z)))[0]
        yield 1 - abs(z @ np.exp(-1j * slope * x[kept])) / np.sqrt((abs(a) ** 2 @ weights) * (abs(b) ** 2 @ weights))


def test_modes_of_phenom_t_from_rows_turned_at_random(engine, tmp_path):
    columns, angles = uniform(HOLES, 500, 11), np.random.default_rng(1).uniform(0, 7, (500, 1))
    turned = {name: h * np.exp(1j * int(name[-1]) * angles) for name, h in phenom_t(columns).items()}
    model, _ = train(engine, tmp_path / "set.h5", {**parameters(columns), **turned, "times": USUAL_TIMES})
    mismatches = mode_mismatches(model, uniform(HOLES, 100, 12))
    assert np.median(mismatches) < 1e-6
    assert mismatches.max() < 1e-4
    assert 1 / 3 < model.info["training"]["medianMismatch"] / np.median(mismatches) < 3


def test_spectrum_of_neutron_stars_from_rows_shifted_at_random(engine, tmp_path):
    source, columns, x = lal_spectrum("IMRPhenomXAS_NRTidalv3"), uniform(STARS, 1000, 13), USUAL_FREQUENCIES
    times, phases = np.random.default_rng(1).uniform(-1, 1, (2, 1000, 1))
    spectra = [source(x, **row) for row in rows_of(columns)] * np.exp(2j * np.pi * (3e7 * times * x + phases))
    model, _ = train(engine, tmp_path / "set.h5", {**parameters(columns), "frequencies": x, "spectrum": spectra})
    mismatches = np.array(list(spectrum_mismatches(model, source, uniform(STARS, 300, 14), x, 2.8)))
    assert np.median(mismatches) < 1e-5
    assert mismatches.max() < 5e-4
    assert 1 / 3 < model.info["training"]["medianMismatch"] / np.median(mismatches) < 3


def test_the_usual_frequencies_hold_a_black_hole_to_its_ringdown(engine, tmp_path):
    ranges, source = {"q": (1, 3), "spin1z": (0, 0.9)}, lal_spectrum("IMRPhenomXAS")
    path = sample(source, ranges, tmp_path / "set.h5", rows=80, frequencies=USUAL_FREQUENCIES, processes=1)
    model, _ = train(engine, path)
    columns = uniform(ranges, 10, 1) | {"spin2z": np.zeros(10)}
    assert max(spectrum_mismatches(model, source, columns, np.geomspace(1e-3, 0.5, 2000), 90)) < 1e-4


@pytest.mark.parametrize("q", [(16, 20), (80, 100)])
def test_very_unequal_masses_against_the_spin_are_sampled_and_trained(engine, tmp_path, q):
    ranges = {"q": q, "spin1z": (-0.95, -0.7)}
    model, _ = train(engine, sample(lal_modes("IMRPhenomTHM"), ranges, tmp_path / "set.h5", rows=30, processes=1))
    assert model.info["training"]["rows"] == 30
    assert model.info["training"]["medianMismatch"] < 1e-4


def test_a_sampled_surrogate_serves_bilby_as_its_source_does(engine, tmp_path):
    ranges, x = {"q": (1, 2), "spin1z": (-0.5, 0.5), "spin2z": (-0.5, 0.5)}, np.geomspace(2e-3, 0.25, 800)
    source = lal_spectrum("IMRPhenomXAS")
    model, file = train(engine, sample(source, ranges, tmp_path / "set.h5", rows=200, frequencies=x))
    assert model.info["training"]["source"] == "IMRPhenomXAS"
    assert max(spectrum_mismatches(model, source, uniform(ranges, 30, 1), x, 70)) < 1e-5

    # The two differ in their zeros of time and phase, which are integrated out.
    theirs = generator(waveform_approximant="IMRPhenomXAS")
    ours = generator(gwsur.bilby.binary_black_hole, waveform_approximant="Mine", model_file=str(file))
    network, time = observe(theirs, HEAVY, names=["H1"]), HEAVY["geocent_time"]
    points = [point | {"phase": 0.0, "geocent_time": time} for point in near(HEAVY)]

    def integrated(waveforms):
        priors = bilby.core.prior.PriorDict({"phase": bilby.core.prior.Uniform(0, 2 * np.pi)})
        likelihood = bilby.gw.GravitationalWaveTransient(network, waveforms, phase_marginalization=True, priors=priors)
        shifts = np.arange(-0.02, 0.02, 2e-4)
        grid = [each(likelihood, [point | {"geocent_time": time + shift} for shift in shifts]) for point in points]
        return np.logaddexp.reduce(grid, axis=1)

    assert_allclose(integrated(ours), integrated(theirs), atol=0.05)


@pytest.mark.parametrize("name", ["SEOBNRv4", "IMRPhenomD"])
def test_an_approximant_without_modes_gives_its_face_on_strain(engine, name):
    binary = {"q": 1.5, "spin1z": 0.2, "spin2z": -0.1}
    with pytest.warns(UserWarning, match="gives no modes"):
        [h] = modes_on(USUAL_TIMES[200:], *lal_modes(name)(USUAL_TIMES, **binary)).values()
    simulated = engine.load("NRSur7dq2").geometric.modes(binary, times=USUAL_TIMES[200:], modes=[(2, 2)])
    wanted = simulated.data[0, [tuple(mode) for mode in simulated.modes].index((2, 2))]
    assert_allclose(abs(h[:500]), abs(wanted[:500]), rtol=0.03)


def test_an_approximant_without_a_sequence_gives_its_spectrum(phenom):
    binary, x = {"q": 1.5, "spin1z": 0.2, "spin2z": -0.1}, np.geomspace(5e-3, 0.05, 50)
    wanted = phenom.geometric.amplitude_phase(binary, frequencies=x).amplitude[0]
    assert_allclose(abs(lal_spectrum("SEOBNRv4")(x, **binary)), wanted, rtol=0.05)


def test_modes_are_moved_to_other_times_and_padded_only_once_faded():
    def chirp(t):
        amplitude, phase = 1 / np.cosh(t / 10) ** 0.1, 0.2 * t + 1e-4 * t**2
        return {"2,2": amplitude * np.exp(-1j * phase), (3, 3): 0.1j * amplitude * np.exp(-1.5j * phase), (2, -2): t}

    own, times = np.arange(-500.0, 800), np.linspace(-499.3, 900, 777)
    moved = modes_on(times, own, chirp(own))
    assert list(moved) == ["modes/2_2", "modes/3_3"]
    assert_allclose(moved["modes/3_3"], np.where(times <= 799, chirp(times)[3, 3], 0), atol=1e-8)
    with pytest.raises(ValueError, match="short of"):
        modes_on(times, own[:600], chirp(own[:600]))


class Counted:
    """Leaves a file for each call, and fails where it is told to."""

    def __init__(self, folder, fault=None):
        self.folder, self.fault = Path(folder), fault
        self.folder.mkdir()

    def __call__(self, frequencies, q, spin1z, spin2z):
        if q > 3 and self.fault == "die":
            os._exit(1)
        if q > 3 and self.fault:
            raise RuntimeError("no such binary")
        (self.folder / str(q)).touch()
        return frequencies * q + 1j * spin1z


def test_sampling_goes_on_after_a_crash_and_adds_rows(tmp_path):
    ranges, options = {"q": (1, 4), "spin1z": (0, 0.5)}, {"frequencies": np.linspace(1e-3, 1e-2, 40), "processes": 2}
    with refused("worker-died", "rows are kept"):
        sample(Counted(tmp_path / "a", "die"), ranges, tmp_path / "set.h5", rows=30, seed=3, **options)
    with pytest.warns(GwsurWarning, match="rows failed.*no such binary") as caught:
        sample(Counted(tmp_path / "b", "raise"), ranges, tmp_path / "set.h5", rows=30, seed=3, **options)
    sample(Counted(tmp_path / "c"), ranges, tmp_path / "set.h5", rows=50, seed=3, **options)
    # At most six stored rows are made again: those at the ends of two ranges, and the last two.
    assert 0 < len(list((tmp_path / "c").iterdir())) - 20 - len(caught[0].message.rows) <= 6
    assert not (tmp_path / "set.h5.rows").exists()

    sample(Counted(tmp_path / "d"), ranges, tmp_path / "whole.h5", rows=50, seed=3, **options | {"processes": 1})
    with h5py.File(tmp_path / "set.h5") as resumed, h5py.File(tmp_path / "whole.h5") as whole:
        for name in ["spectrum", "parameters/q", "parameters/spin1z"]:
            assert_array_equal(resumed[name], whole[name])
        q, spin = whole["parameters/q"][:], whole["parameters/spin1z"][:]
        assert_array_equal(whole["spectrum"], np.outer(q, options["frequencies"]) + 1j * spin[:, None])
        assert 1 <= q.min() < 1.1 and 3.7 < q.max() <= 4 and not whole["parameters/spin2z"][:].any()
    with refused("output-file", "another seed"):
        sample(Counted(tmp_path / "e"), ranges, tmp_path / "set.h5", **options)


def test_an_interrupted_sampling_keeps_its_rows(tmp_path):
    calls = []

    def slow(frequencies, **binary):
        calls.append(binary)
        if len(calls) == 8:
            raise KeyboardInterrupt
        return frequencies

    arguments = {"rows": 12, "frequencies": [0.01, 0.02], "processes": 1}
    with pytest.raises(KeyboardInterrupt):
        sample(slow, {"q": (1, 2)}, tmp_path / "set.h5", **arguments)
    sample(slow, {"q": (1, 2)}, tmp_path / "set.h5", **arguments)
    with h5py.File(tmp_path / "set.h5") as file:
        assert len(file["spectrum"]) == 12
    # Five rows were missing, and at most three stored ones are made again.
    assert 8 + 5 < len(calls) <= 8 + 5 + 3


def test_bad_requests_are_refused_and_lose_nothing(tmp_path):
    path, source = tmp_path / "set.h5", lal_modes("IMRPhenomT")
    with refused("invalid-argument", "range of q must be"):
        sample(source, {"q": (0.5, 2)}, path)
    with refused("invalid-argument", "eccentricity"):
        sample(source, {"q": (1, 2), "eccentricity": 0.1}, path)
    with refused("unknown-name", "IMRPhenomZ"):
        lal_modes("IMRPhenomZ")
    with refused("invalid-data", "No row has succeeded.*TypeError"):
        sample(lambda q: q, {"q": (1, 2)}, path, processes=1)
    assert not list(tmp_path.iterdir())
    path.write_text("mine")
    with refused("output-file", "exists"):
        sample(source, {"q": (1, 2)}, path)
    assert path.read_text() == "mine"
