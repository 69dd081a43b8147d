import bilby
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import START, refused

from gwsur import GwsurWarning
from gwsur.bilby import binary_black_hole, data_from_interferometers
from gwsur.bilby.source import _causes_by_model

ARGUMENTS = {"waveform_approximant": "IMRPhenomD", "reference_frequency": 25.0, "minimum_frequency": 20.0}
PLACE = {"luminosity_distance": 900.0, "theta_jn": 0.6, "phase": 1.1, "ra": 1.3, "dec": -0.4, "psi": 0.6}
ALIGNED = {"chirp_mass": 30.0, "mass_ratio": 0.8, "chi_1": 0.3, "chi_2": -0.4, **PLACE, "geocent_time": START + 2}
SPINS = {"a_1": 0.5, "a_2": 0.3, "tilt_1": 1.0, "tilt_2": 2.0, "phi_12": 0.7, "phi_jl": 2.2}
PRECESSING = {"mass_1": 45.0, "mass_2": 38.0, **SPINS, **PLACE, "geocent_time": START + 2}


def generator(source, **arguments):
    return bilby.gw.WaveformGenerator(
        duration=4,
        sampling_frequency=1024,
        frequency_domain_source_model=source,
        parameter_conversion=bilby.gw.conversion.convert_to_lal_binary_black_hole_parameters,
        waveform_arguments=ARGUMENTS | arguments,
    )


def ratios(network, source, points, **arguments):
    likelihood = bilby.gw.GravitationalWaveTransient(network, generator(source, **arguments))
    return [likelihood.log_likelihood_ratio(dict(point)) for point in points]


@pytest.fixture(scope="module")
def network():
    bilby.core.utils.random.seed(1)
    network = bilby.gw.detector.InterferometerList(["H1", "L1", "V1"])
    network.set_strain_data_from_power_spectral_densities(1024, 4, START)
    network.inject_signal(waveform_generator=generator(bilby.gw.source.lal_binary_black_hole), parameters=ALIGNED)
    network[1].minimum_frequency, network[2].maximum_frequency = 31, 200
    return network


@pytest.fixture(scope="module")
def points():
    random = np.random.default_rng(2)
    return [{name: value + 0.05 * random.normal() for name, value in ALIGNED.items()} for _ in range(8)] + [ALIGNED]


@pytest.mark.parametrize(
    "arguments",
    [{}, {"minimum_frequency": 27.1, "maximum_frequency": 150.0}, {"maximum_frequency": 2048.0}],
)
def test_the_source_model_equals_lal(network, points, arguments):
    expected = ratios(network, bilby.gw.source.lal_binary_black_hole, points, **arguments)
    assert_allclose(ratios(network, binary_black_hole, points, **arguments), expected, rtol=0, atol=1e-6)


def test_the_vectorized_likelihood_equals_bilby_with_lal(phenom, network, points):
    likelihood = phenom.likelihood(data_from_interferometers(network))
    function = likelihood.vectorized(list(ALIGNED), {"reference_frequency": 25, "minimum_frequency": 20})
    expected = ratios(network, bilby.gw.source.lal_binary_black_hole, points)
    assert_allclose(function([list(point.values()) for point in points]), expected, rtol=1e-6)


@pytest.mark.parametrize("start", [None, 20])
def test_both_routes_agree_for_a_precessing_surrogate(surrogate, network, start):
    likelihood = surrogate.likelihood(data_from_interferometers(network))
    result = likelihood.evaluate({**PRECESSING, "reference_frequency": 25, "minimum_frequency": start or 0})
    assert not result.problems
    expected = ratios(network, binary_black_hole, [PRECESSING], waveform_approximant="NRSur7dq2", start_frequency=start)
    assert_allclose(result.log_likelihood_ratio, expected, rtol=1e-6)


def test_the_source_model_says_when_a_surrogate_starts_in_the_band():
    source = generator(binary_black_hole, waveform_approximant="NRSur7dq2", reference_frequency=80)
    with pytest.warns(GwsurWarning, match="starts-in-band"):
        source.frequency_domain_strain(PRECESSING | {"mass_1": 12.0, "mass_2": 10.0})


def test_outside_the_model():
    _causes_by_model.clear()
    with pytest.warns(GwsurWarning, match="in-plane-spin") as caught:
        for size in (0.5, 0.61):
            assert generator(binary_black_hole).frequency_domain_strain(PRECESSING | {"a_1": size}) is None
    assert len(caught) == 1
    with refused("failed-row", "spin"):
        generator(binary_black_hole, catch_waveform_errors=False).frequency_domain_strain(PRECESSING)
    with refused("unknown-name", "minimum_freq"):
        generator(binary_black_hole, minimum_freq=20).frequency_domain_strain(ALIGNED)
    with refused("unsupported", "pn_phase_order"):
        generator(binary_black_hole, pn_phase_order=4).frequency_domain_strain(ALIGNED)
