"""A component that is written from scratch works, and the sweep is the same with any of them."""

import itertools
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
import pytest
from conftest import quick_fit, simulated
from scipy import special, stats

import btvspec
from btvspec.components import option
from btvspec.design.design import build_design
from btvspec.models.posterior import Draws, Part
from btvspec.models.sweep import run_sweeps
from btvspec.results import estimation
from btvspec.steps.algebra import choose, normalise, whitening
from btvspec.steps.coefficients import ADD_PRIOR, DRAW_PRIOR
from btvspec.support.arrays import joined
from btvspec.support.jit import jit

SDS = np.array([0.05, 1.0])


@jit
def add_prior(box, T, b):
    T = T.copy()
    T[-1, -1] += SDS[box.content[0][0]] ** -2
    return T, b


@jit
def draw_prior(box, rng, T, b, row):
    """Gibbs' step for the prior sd of the last coefficient, from its likelihood's two moments."""
    (pick, kept), W = box.content, whitening(T)
    variance, mean, logs = W[-1, -1] ** 2, 0.0, np.empty(2)
    for j in range(len(b)):
        mean += W[-1, -1] * W[-1, j] * b[j]
    for k in range(2):
        logs[k] = -(np.log(variance + SDS[k] ** 2) + mean**2 / (variance + SDS[k] ** 2)) / 2
    pick[0] = choose(rng, normalise(logs)[0])
    if row >= 0:
        kept[row] = pick[0]


@dataclass(eq=False)
class Wave(Part):
    height: Draws
    wide: Draws
    title: ClassVar[str] = "a zigzag"

    def validate(self, whole):
        self.check_shapes(whole.count)

    def regression(self, whole, X, rows, picks, rng):
        return np.outer(self.height[picks], (-1.0) ** rows)

    def fitted(self, whole):
        return self.height.mean() * (-1.0) ** np.arange(len(whole.y))


class Zigzag(option.Option):
    """A wave of period two, whose height has a narrow prior or a wide one."""

    name, off, rank, part = "zigzag", False, 9, Wave

    @classmethod
    def chosen(cls, design, value, earlier):
        return cls() if value else None

    def value(self, design):
        return True

    def columns(self, data, first):
        return (-1.0) ** np.arange(len(data.y))[:, None]

    def prepare(self, data, problem, roots, storage):
        self.wide = storage.rows()

    def start(self, rng, chain):
        state = rng.integers(2, size=1), self.wide[chain]
        return [ADD_PRIOR.register(add_prior, state), DRAW_PRIOR.register(draw_prior, state)]

    def finish(self, data, coefficients):
        return [Wave(coefficients[:, 0] * data.units.scale, joined(self.wide))]


@pytest.fixture
def zigzag(monkeypatch):
    """What a notebook in the components' folder, and an argument of `fit`, would do."""
    known = [*option.known_options(), Zigzag]
    monkeypatch.setattr(option, "known_options", lambda: known)
    monkeypatch.setitem(estimation.DEFAULTS, "zigzag", False)


def test_a_new_component_is_sampled_forecast_printed_and_saved(zigzag, tmp_path):
    wave = (-1.0) ** np.arange(61)
    y = 0.3 * wave + np.random.default_rng(5).normal(size=61)
    design = build_design(y)
    white = {"scale_shape": 1e6, "scale_rate": 1e6, "tau_shape": 1e9, "tau_rate": 1}
    known = {"model": "bfv", "method": "paper", "priors": white, "seed": 1, "check": False}
    fit = estimation.fit_design(design, zigzag=True, **known)

    # The error is known to be standard white noise, and the priors are in units of y's sd.
    Sigmas = [np.eye(61) + y.var() * (100 + sd**2 * np.outer(wave, wave)) for sd in SDS]
    chances = special.softmax(
        [stats.multivariate_normal(cov=S).logpdf(y - y.mean()) for S in Sigmas]
    )
    heights = [
        y.var() * sd**2 * wave @ np.linalg.solve(S, y - y.mean())
        for sd, S in zip(SDS, Sigmas, strict=True)
    ]
    (part,) = fit._posterior.parts
    assert part.wide.mean() == pytest.approx(chances[1], abs=0.04)
    assert part.height.mean() == pytest.approx(chances @ heights, abs=0.02)

    means = fit.forecast(steps=2).summary()["mean"].to_numpy()
    assert means[1] - means[0] == pytest.approx(2 * part.height.mean(), abs=0.01)
    fit.save(tmp_path / "fit.btv")
    assert repr(btvspec.load(tmp_path / "fit.btv")) == repr(fit) and "a zigzag" in repr(fit)
    with pytest.raises(btvspec.InputError, match="zigzag cannot be combined with estimator='ols'"):
        estimation.fit_design(design, zigzag=True, estimator="ols")


def test_no_combination_of_options_compiles_the_sweep_again():
    data = simulated(60).assign(z=np.cos(np.arange(60) ** 1.5))
    data.iloc[7, 0] = np.nan
    choices = [{}, {"varying": ["z"]}], [{}, {"dynamic": ["x"]}], [{}, {"tails": "t"}]
    for a, b, c in itertools.product(*choices):
        fit = quick_fit("y ~ x + z", data=data, **a | b | c)
        assert len(fit._posterior.parts) == len(a | b | c)
    assert len(run_sweeps.overloads) == 1
