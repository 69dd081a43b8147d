import gc
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import PSD, SKY, refused

import gwsur

PAIR = {"mass1": np.array([40.0, 45.0]), "mass2": 35, "inclination": 0.7, "fLow": 20, "distance": 900}
BAND = {"delta_f": 0.25, "f_max": 512}


def test_every_form_of_samples(phenom, data):
    likelihood = phenom.likelihood(data)
    function = likelihood.vectorized(["mass1", "mass2"], SKY)
    table = np.array([[40, 35], [-1, 30], [45, 31.0]])
    named = {"mass2": table[:, 1], "mass1": table[:, 0]}
    expected = likelihood.evaluate({**SKY, **named}).log_likelihood_ratio
    assert expected[1] == -np.inf and np.isfinite(expected[[0, 2]]).all()
    live_points = np.rec.fromarrays([*table.T, np.zeros(3)], names="mass1,mass2,logL")
    for samples in (table, named, live_points):
        assert_array_equal(function(samples), expected)
    assert function(table[0]) == function(live_points[0]) == expected[0]
    assert isinstance(function(table[0]), float)
    with refused("invalid-argument", r"must be \(n, 2\)"):
        function(table.T)
    with refused("invalid-argument", "lack mass2"):
        function({"mass1": 3})
    with refused("invalid-argument", "twice.*ra"):
        likelihood.vectorized(["ra"], SKY)


def test_bad_data_is_refused_at_once(phenom, data):
    first = data.detectors[0]
    with refused("invalid-data", "(?i)psd"):
        phenom.likelihood(replace(data, detectors=[replace(first, psd=0 * PSD)]))
    with refused("invalid-data", "complex"):
        phenom.likelihood(replace(data, detectors=[replace(first, strain=PSD)]))


def test_the_data_is_released_with_its_likelihood(phenom, data):
    likelihood = phenom.likelihood(data)
    connection, handle = likelihood._hold()
    request = {"call": "evaluate", "handle": handle, "binaries": {**SKY, **PAIR}, "arguments": []}
    assert connection.request(request)["rows"] == 2
    del likelihood
    gc.collect()
    with refused("closed", "released"):
        connection.request(request)


def test_gradient_equals_central_differences(phenom, data):
    likelihood, point = phenom.likelihood(data), {**SKY, **PAIR}
    result = likelihood.gradient(point, wrt=["psi", "mass1", "distance"])
    for column, name in enumerate(result.wrt):
        up, down = (likelihood.evaluate({**point, name: point[name] + h}).log_likelihood_ratio for h in (1e-5, -1e-5))
        assert_allclose(result.gradient[:, column], (up - down) / 2e-5, rtol=1e-4)


@pytest.mark.parametrize(
    ("call", "grid"), [("frequency_domain", BAND), ("time_domain", {"start": -0.1, "delta_t": 1e-3, "length": 120})]
)
def test_strain_falls_as_one_over_distance(phenom, call, grid):
    strain = getattr(phenom, call)(PAIR, **grid).plus
    derivative = phenom.jacobian(PAIR, wrt=["mass1", "distance"], **grid).plus
    assert_allclose(-900 * derivative[:, 1], strain, atol=1e-9 * abs(strain).max())


def test_amplitude_falls_as_one_over_distance(phenom):
    derivative = phenom.amplitude_phase_jacobian(PAIR, **BAND)
    amplitude = phenom.amplitude_phase(PAIR, **BAND).amplitude
    assert_allclose(-900 * derivative.amplitude[:, derivative.wrt.index("distance")], amplitude)


def test_a_waveform_finds_itself(phenom, data):
    plus = phenom.frequency_domain(PAIR, **BAND).plus[0]
    match = phenom.match(PAIR, plus, PSD, f_low=20, **BAND).match
    assert match[0] == pytest.approx(1) and match[1] < 0.99
    detectors = [gwsur.Detector("H1", plus, PSD), gwsur.Detector("L1", 2 * plus, PSD)]
    found = phenom.matched_filter(PAIR, replace(data, detectors=detectors))
    assert found.detectors == ["H1", "L1"]
    assert_allclose(found.snr[0], np.sqrt(np.sum(abs(plus) ** 2 / PSD)) * np.array([1, 2]))


def test_fisher_information_on_distance(phenom, data):
    wrt = ["distance", "mass1"]
    averaged = phenom.fisher(PAIR, wrt=wrt, psd=PSD, f_low=20, **BAND)
    for result in (averaged, phenom.fisher({**SKY, **PAIR}, wrt=wrt, network=data)):
        assert_allclose(result.fisher[:, 0, 0], (result.snr / 900) ** 2)
        assert_allclose(result.fisher @ result.covariance, [np.eye(2)] * 2, atol=1e-8)
