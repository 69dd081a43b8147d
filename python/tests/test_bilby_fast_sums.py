import pickle

import bilby
import pandas as pd
import pytest
from bilby.core.prior import Uniform
from bilby.gw import conversion, source
from bilby.gw.prior import BBHPriorDict
from bilby_support import HEAVY, TILTED, each, extrinsic_priors, generator, near, observe, stacked, without
from numpy.testing import assert_allclose
from support import START, refused

import gwsur
from gwsur.bilby import (
    GravitationalWaveTransient,
    MBGravitationalWaveTransient,
    RelativeBinningGravitationalWaveTransient,
    binary_black_hole,
    binary_neutron_star,
)

theirs = bilby.gw.likelihood
GRID = {"duration": 32, "rate": 2048}
TIME = START + 30
LIGHT = HEAVY | {"chirp_mass": 4.0, "luminosity_distance": 350.0, "geocent_time": TIME}
STEPS = {"chirp_mass": 3e-4, "mass_ratio": 1e-3, "chi_1": 1e-3, "chi_2": 1e-3, "geocent_time": 1e-4}
CLOSED_FORMS = {
    "IMRPhenomD": (
        (source.lal_binary_black_hole, binary_black_hole),
        (source.lal_binary_black_hole_relative_binning, source.binary_black_hole_frequency_sequence),
        {},
    ),
    "TaylorF2": (
        (source.lal_binary_neutron_star, binary_neutron_star),
        (source.lal_binary_neutron_star_relative_binning, source.binary_neutron_star_frequency_sequence),
        {"lambda_1": 30.0, "lambda_2": 50.0},
    ),
}


def light_priors(**others):
    return BBHPriorDict(LIGHT | extrinsic_priors(TIME, chirp_mass=Uniform(3.98, 4.02), **others))


@pytest.fixture(scope="module")
def network():
    return observe(generator(**GRID), LIGHT, ("H1", "L1"))


@pytest.mark.parametrize("approximant", CLOSED_FORMS)
def test_both_equal_bilby(approximant):
    (whole, own), (binned, banded), tides = CLOSED_FORMS[approximant]
    centre = LIGHT | tides
    points = near(centre, **STEPS)

    def made(model):
        return generator(model, waveform_approximant=approximant, **GRID)

    network = observe(made(whole), centre, ("H1", "L1"))
    full = each(theirs.GravitationalWaveTransient(network, made(whole)), points)
    for kind, model, options in [
        (RelativeBinningGravitationalWaveTransient, binned, {"fiducial_parameters": centre, "epsilon": 0.05}),
        (MBGravitationalWaveTransient, banded, {"reference_chirp_mass": 3.9, "accuracy_factor": 20}),
    ]:
        ours, peer = kind(network, made(model), **options), getattr(theirs, kind.__name__)
        expected = each(peer(network, made(model), **options), points)
        found = ours.log_likelihood_ratio(stacked(points))
        assert_allclose(found, expected, rtol=0, atol=0.02)
        assert_allclose(each(pickle.loads(pickle.dumps(ours)), points), full, rtol=0, atol=0.02)
        assert_allclose(ours.error(stacked(points)), found - full, rtol=0, atol=1e-4)
        assert ours._sums.likelihood.frequencies < 1024 * 32 / 4
        assert_allclose(each(peer(network, made(own), **options), points), expected, rtol=0, atol=1e-4)


@pytest.mark.parametrize("kind", [RelativeBinningGravitationalWaveTransient, MBGravitationalWaveTransient])
def test_marginalized_and_post_processed(network, kind):
    marginalized = {f"{name}_marginalization": True for name in ("time", "phase", "distance")}
    options = {} if kind is MBGravitationalWaveTransient else {"fiducial_parameters": LIGHT | {"geocent_time": START}}
    ours = kind(network, generator(**GRID), priors=light_priors(), **marginalized, **options)
    full = GravitationalWaveTransient(network, generator(**GRID), priors=light_priors(), **marginalized)
    found, expected = (
        conversion.generate_all_bbh_parameters(pd.DataFrame(near(LIGHT, 3, **STEPS)), likelihood)
        for likelihood in (ours, full)
    )
    assert_allclose(each(ours, near(LIGHT, **STEPS)), each(full, near(LIGHT, **STEPS)), rtol=0, atol=0.02)
    assert_allclose(found["H1_log_likelihood"], expected["H1_log_likelihood"], rtol=0, atol=0.02)
    assert_allclose(found["geocent_time"], TIME, rtol=0, atol=0.003)


@pytest.mark.parametrize("fiducial", [LIGHT | {"chirp_mass": 4.019, "geocent_time": TIME + 0.03}, None])
def test_the_search_for_a_fiducial(network, fiducial):
    bilby.core.utils.random.seed(4)
    ours = RelativeBinningGravitationalWaveTransient(
        network,
        generator(**GRID),
        fiducial,
        update_fiducial_parameters=fiducial is not None,
        priors=light_priors(),
        phase_marginalization=True,
    )
    full = theirs.GravitationalWaveTransient(
        network, generator(**GRID), priors=light_priors(), phase_marginalization=True
    )
    assert full.log_likelihood_ratio(ours.fiducial_parameters) > full.log_likelihood_ratio(LIGHT) - 0.5
    assert_allclose(each(ours, near(LIGHT, **STEPS)), each(full, near(LIGHT, **STEPS)), rtol=0, atol=0.02)


def test_refusals(network):
    with refused("unsupported", "built in frequency"):
        MBGravitationalWaveTransient(network, generator(waveform_approximant="NRSur7dq2"), 30)
    with refused("unsupported", "reference_chirp_mass"):
        MBGravitationalWaveTransient(network, generator(), weights="weights.h5")
    with pytest.raises(ValueError, match="reference_chirp_mass"):
        MBGravitationalWaveTransient(network, generator())
    with pytest.raises(gwsur.GwsurError, match="fiducial"):
        RelativeBinningGravitationalWaveTransient(network, generator(), without(LIGHT, "chi_1", "chi_2") | TILTED)
