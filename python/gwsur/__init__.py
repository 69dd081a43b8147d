"""Gravitational waveforms and likelihoods by the thousand, with NumPy in and out."""

from . import results, tasks
from ._arguments import Binaries
from .data import Data, Detector, Geometry, NoiseCurve, Strain
from .engine import Engine
from .errors import GwsurError, GwsurWarning
from .likelihood import Likelihood
from .model import Model, Waveforms
from .results import Problem, Status
from .simulation import Simulation
from .vectorized import LogLikelihood

__all__ = [
    "Binaries",
    "Data",
    "Detector",
    "Engine",
    "Geometry",
    "GwsurError",
    "GwsurWarning",
    "Likelihood",
    "LogLikelihood",
    "Model",
    "NoiseCurve",
    "Problem",
    "Simulation",
    "Status",
    "Strain",
    "Waveforms",
    "results",
    "tasks",
]
