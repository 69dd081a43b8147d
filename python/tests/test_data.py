"""Data from strain and from design curves, against SciPy and bilby."""

import numpy as np
import pytest
from bilby.gw.detector import PowerSpectralDensity
from scipy import signal

import gwsur

START, RATE = 1e9, 1024
LAYOUT = {"start_time": START + 14, "duration": 4, "f_low": 20, "f_max": 500}
BINARY = {"mass1": 36, "mass2": 29, "distance": 900, "ra": 2.2, "dec": -1.2, "psi": 0.7, "geocentTime": START + 16}


@pytest.mark.parametrize(
    ("name", "file", "worst"),
    [
        ("V1", "AdV_psd.txt", 0.015),
        ("K1", "KAGRA_design_psd.txt", 0.015),
        ("ET1", "ET_D_psd.txt", 0.015),
        ("E2", "ET_D_psd.txt", 0.015),
        ("CE", "CE_psd.txt", 0.015),
        ("A1", "Aplus_asd.txt", 0.015),
        ("GEO600", "GEO600_S6e_asd.txt", np.inf),
    ],
)
def test_design_curves_are_bilbys(engine, name, file, worst):
    theirs = PowerSpectralDensity(**{"psd_file" if "psd" in file else "asd_file": file})
    band = (theirs.frequency_array >= 10) & (theirs.frequency_array <= 4000)
    frequencies, want = theirs.frequency_array[band], theirs.psd_array[band]
    got = engine.design_psd(name, frequencies)
    assert np.max(np.abs(got / want - 1)) <= worst
    ranges = [np.trapezoid(frequencies ** (-7 / 3) / psd, frequencies) ** 0.5 for psd in (got, want)]
    assert ranges[0] == pytest.approx(ranges[1], rel=0.01)


def test_decimated_strain_gets_its_psd_and_no_weight_in_the_roll_off(engine):
    samples = signal.decimate(np.random.default_rng(1).normal(0, 1e-21, 64 * RATE), 2)
    series = gwsur.Strain("H1", START, 1 / RATE, samples)
    data = engine.data_from_strain([series], **LAYOUT)
    (detector,) = data.detectors
    assert np.mean(detector.psd[80:1600]) / (2e-42 / (2 * RATE)) == pytest.approx(1, abs=0.05)
    assert np.mean(np.abs(detector.strain[80:1600]) ** 2 / detector.psd[80:1600]) / 2 == pytest.approx(1, abs=0.1)
    assert np.isinf(detector.psd[4 * 430 :]).all()
    assert data.warnings == []
    with pytest.warns(gwsur.GwsurWarning, match="times the amplitude"):
        engine.data_from_strain([series], psds={"H1": gwsur.NoiseCurve([10, 400], [1e-46, 1e-46])}, **LAYOUT)


def test_files_are_read(engine, tmp_path):
    times = START + np.arange(64) / 16
    np.savetxt(tmp_path / "strain.txt", np.c_[times, np.sin(times)])
    series = engine.read_strain(tmp_path / "strain.txt", detector="L1", start=START + 1, end=START + 2)
    assert (series.name, series.start_time, series.delta_t) == ("L1", START + 1, 1 / 16)
    np.testing.assert_array_equal(series.strain, np.sin(times[16:32]))
    np.savetxt(tmp_path / "asd.txt", [[10, 0], [20, 2e-23], [30, 4e-23]])
    curve = engine.read_psd(tmp_path / "asd.txt", kind="asd")
    np.testing.assert_allclose(engine.interpolate_psd(curve, [15, 25, 35]), [np.inf, 1e-45, np.inf])


def test_an_injection_without_noise_fits_itself(engine, phenom, surrogate):
    own = ("X", gwsur.Geometry([0, 0, 6e6], [1, 0, 0], [0, 1, 0]))
    for model, shaping in [(phenom, {}), (surrogate, {"modes": [(2, 2)]})]:
        data = engine.simulate_data(["V1", "CE", own], noise="zero", injection=(model, BINARY), **LAYOUT, **shaping)
        result = model.likelihood(data, **shaping).evaluate(BINARY)
        assert result.log_likelihood_ratio[0] == pytest.approx(result.optimal_snr[0] ** 2 / 2)
