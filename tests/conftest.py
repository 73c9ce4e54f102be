"""Data and fits that several test files share."""

import os
import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import chi2

import btvspec

os.environ["BTVSPEC_QUIET"] = "1"
matplotlib.use("Agg")


def simulated(n=120, seed=0, phi=0.6):
    """Monthly y = 1 + 2x + AR(1) errors, with a category g that has no effect."""
    rng = np.random.default_rng(seed)
    x, errors = rng.normal(size=n), lfilter([1], [1, -phi], rng.normal(size=n + 200))[200:]
    columns = {"y": 1 + 2 * x + errors, "x": x, "g": rng.choice(list("abc"), n)}
    return pd.DataFrame(columns, pd.date_range("1990-01", periods=n, freq="MS", name="date"))


def quick_fit(*arguments, **options):
    defaults = {"draws": 200, "warmup": 100, "chains": 2, "seed": 1, "check": False}
    return btvspec.fit(*arguments, **defaults | options)


def assert_wide_enough(table, truth):
    """These 95% intervals, from at least 100 data sets, are not too narrow for their errors.

    Counting the misses wastes information, so we sum the squared errors in units of the standard
    deviation that each interval implies. Valid intervals fail with probability 0.001, and intervals
    that cover 83% fail with probability 0.98.
    """
    z = (table["mean"] - truth) / ((table["upper"] - table["lower"]) / 3.92)
    assert len(z) >= 100 and np.sum(z**2) < chi2.isf(0.001, len(z)), np.sqrt(np.mean(z**2))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
