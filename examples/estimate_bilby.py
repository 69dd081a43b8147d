"""Estimates a binary's parameters with bilby, from a simulated signal or from GWOSC files.

python examples/estimate_bilby.py
python examples/estimate_bilby.py --strain H-H1.hdf5 --strain L-L1.hdf5 --time 1126259462.4

bilby holds the data, the priors and the result. emcee samples, with half of its walkers in each call to the engine.
With --sampler, one of bilby's own samplers runs on bilby's likelihood, with gwsur as its source model.
"""

import argparse
from pathlib import Path

import bilby
import emcee
import h5py
import numpy as np
import pandas as pd
from bilby.core.prior import Uniform
from numpy.typing import NDArray
from scipy.signal import welch
from scipy.special import logsumexp

import gwsur
from gwsur.bilby import binary_black_hole, data_from_interferometers

DURATION, SAMPLE_RATE, F_LOW = 4, 2048, 20.0
INJECTION = {
    **{"chirp_mass": 31.0, "mass_ratio": 0.85, "chi_1": 0.1, "chi_2": -0.1, "luminosity_distance": 1200.0},
    **{"theta_jn": 2.7, "phase": 1.0, "ra": 1.95, "dec": -1.27, "psi": 0.8},
}


def parse_flags() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--model", default="IMRPhenomD")
    parser.add_argument("--strain", type=Path, action="append", help="a GWOSC HDF5 file; give one for each detector")
    parser.add_argument("--time", type=float, default=1126259462.4, help="the merger's GPS time, to within 0.1 s")
    parser.add_argument("--chirp-mass", type=float, nargs=2, default=[25, 40], help="the prior's range")
    parser.add_argument("--walkers", type=int, default=200)
    parser.add_argument("--steps", type=int, default=3000)
    parser.add_argument("--sampler", help="one of bilby's samplers, such as emcee")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--outdir", default="outdir")
    parser.add_argument("--no-plot", action="store_true")
    return parser.parse_args()


def read_gwosc(path: Path, start: float) -> bilby.gw.detector.Interferometer:
    with h5py.File(path) as file:
        series = file["strain/Strain"]
        strain, first, rate = series[:], series.attrs["Xstart"], round(1 / series.attrs["Xspacing"])
        detector = bilby.gw.detector.get_empty_interferometer(file["meta/Detector"][()].decode())
    offset, length = round((start - first) * rate), DURATION * rate
    if not 0 <= offset <= len(strain) - length or not np.isfinite(strain).all():
        raise SystemExit(f"{path} must cover GPS {start} to {start + DURATION}, and have no gaps.")
    frequencies, psd = welch(strain, rate, nperseg=length, average="median")
    detector.power_spectral_density = bilby.gw.detector.PowerSpectralDensity(frequency_array=frequencies, psd_array=psd)
    detector.strain_data.roll_off = 1.0
    detector.strain_data.set_from_time_domain_strain(strain[offset : offset + length], rate, DURATION, start)
    spectrum = detector.frequency_domain_strain[: DURATION * SAMPLE_RATE // 2 + 1]
    resampled = bilby.gw.detector.get_empty_interferometer(detector.name)
    resampled.power_spectral_density = detector.power_spectral_density
    resampled.set_strain_data_from_frequency_domain_strain(spectrum, SAMPLE_RATE, DURATION, start)
    return resampled


def make_priors(flags: argparse.Namespace) -> bilby.core.prior.PriorDict:
    """Aligned spins, in ranges that every model covers."""
    return bilby.core.prior.PriorDict(
        {
            "chirp_mass": Uniform(*flags.chirp_mass),
            "mass_ratio": Uniform(0.5, 1),
            "chi_1": Uniform(-0.8, 0.8),
            "chi_2": Uniform(-0.8, 0.8),
            "luminosity_distance": bilby.core.prior.PowerLaw(2, 100, 3000),
            "theta_jn": bilby.core.prior.Sine(),
            "phase": Uniform(0, 2 * np.pi, boundary="periodic"),
            "ra": Uniform(0, 2 * np.pi, boundary="periodic"),
            "dec": bilby.core.prior.Cosine(),
            "psi": Uniform(0, np.pi, boundary="periodic"),
            "geocent_time": Uniform(flags.time - 0.1, flags.time + 0.1),
        }
    )


def sample_in_batches(
    function: gwsur.LogLikelihood, priors: bilby.core.prior.PriorDict, flags: argparse.Namespace
) -> pd.DataFrame:
    """Walks in the priors' unit cube. The first half of the steps cools the likelihood in, and is thrown away."""
    names, random = list(function.names), np.random.default_rng(flags.seed)

    def physical(cube: NDArray[np.float64]) -> dict[str, NDArray[np.float64]]:
        return {name: priors[name].rescale(column) for name, column in zip(names, cube.T, strict=True)}

    def log_probability(cube: NDArray[np.float64], beta: float) -> NDArray[np.float64]:
        inside = ((cube > 0) & (cube < 1)).all(axis=1)
        values = np.full(len(cube), -np.inf)
        values[inside] = beta * function(physical(cube[inside]))
        return values

    def walk(start: NDArray[np.float64], beta: float, steps: int) -> emcee.EnsembleSampler:
        moves = [(emcee.moves.DEMove(gamma0=gamma), 1) for gamma in (0.03, 0.1, 0.3)]
        sampler = emcee.EnsembleSampler(*start.shape, log_probability, moves=moves, args=[beta], vectorize=True)
        sampler.random_state = np.random.RandomState(random.integers(2**32)).get_state()
        sampler.run_mcmc(start, max(1, steps), skip_initial_state_check=True)
        return sampler

    cube, beta = random.random((50 * flags.walkers, len(names))), 0.0
    ratios = log_probability(cube, 1)
    if not np.isfinite(ratios).any():
        raise SystemExit(f"{flags.model} covers none of the prior.")
    stages = np.geomspace(0.02, 1, 20)
    for colder in stages:
        weights = (colder - beta) * ratios
        cube = cube[random.choice(len(cube), flags.walkers, p=np.exp(weights - logsumexp(weights)))]
        state = walk(cube, colder, flags.steps // (2 * len(stages))).get_last_sample()
        cube, ratios, beta = state.coords, state.log_prob / colder, colder
    sampler = walk(cube, 1, flags.steps // 2)
    kept = {"flat": True, "thin": max(1, flags.steps // 100)}
    return pd.DataFrame({**physical(sampler.get_chain(**kept)), "log_likelihood": sampler.get_log_prob(**kept)})


def main() -> None:
    flags = parse_flags()
    bilby.core.utils.random.seed(flags.seed)
    start = round(flags.time) + 2 - DURATION
    # The precessing surrogates are too short for 20 Hz at these masses, so they are used whole.
    signal_start = 0 if flags.model.startswith("NRSur") else F_LOW
    generator = bilby.gw.WaveformGenerator(
        duration=DURATION,
        sampling_frequency=SAMPLE_RATE,
        frequency_domain_source_model=binary_black_hole,
        parameter_conversion=bilby.gw.conversion.convert_to_lal_binary_black_hole_parameters,
        waveform_arguments={
            "waveform_approximant": flags.model,
            "reference_frequency": 30,
            "minimum_frequency": F_LOW,
            "start_frequency": signal_start,
        },
    )
    if flags.strain:
        network = bilby.gw.detector.InterferometerList([read_gwosc(path, start) for path in flags.strain])
    else:
        network = bilby.gw.detector.InterferometerList(["H1", "L1"])
        network.set_strain_data_from_power_spectral_densities(SAMPLE_RATE, DURATION, start)
        network.inject_signal(waveform_generator=generator, parameters={**INJECTION, "geocent_time": flags.time})

    priors = make_priors(flags)
    likelihood = bilby.gw.GravitationalWaveTransient(network, generator)
    output = {"outdir": flags.outdir, "label": flags.model}
    if flags.sampler:
        size = {"nwalkers": flags.walkers, "nsteps": flags.steps, "nburn": flags.steps // 2}
        result = bilby.run_sampler(
            likelihood, priors, sampler=flags.sampler, **output, **(size if flags.sampler == "emcee" else {})
        )
    else:
        with gwsur.Engine() as engine:
            batched = engine.load(flags.model).likelihood(data_from_interferometers(network))
            fixed = {"reference_frequency": 30, "minimum_frequency": signal_start}
            posterior = sample_in_batches(batched.vectorized(list(priors), fixed), priors, flags)
        best = posterior.loc[posterior["log_likelihood"].idxmax()]
        ratio = likelihood.log_likelihood_ratio(best[list(priors)].to_dict())
        print(f"Best log-likelihood ratio: {best['log_likelihood']:.3f}; by bilby's own likelihood: {ratio:.3f}")
        result = bilby.result.Result(
            **output, sampler="emcee", search_parameter_keys=list(priors), priors=priors, posterior=posterior
        )
        result.save_to_file(overwrite=True)

    shown = ["chirp_mass", "mass_ratio", "luminosity_distance", "theta_jn"]
    print(result.posterior[shown].quantile([0.05, 0.5, 0.95]).T)
    if not flags.no_plot:
        result.plot_corner(parameters=shown, labels=[priors[name].latex_label or name for name in shown])


if __name__ == "__main__":
    main()
