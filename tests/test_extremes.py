"""Data on which a sampler or a forecast could run away. All are simulated."""

import numpy as np
import pandas as pd
import pytest
from conftest import quick_fit, simulated
from scipy.signal import lfilter

import btvspec
from btvspec.steps.prior_mean import draw_mean, mean_prior, start_mean

pytestmark = pytest.mark.filterwarnings("ignore::btvspec.BtvspecWarning")


def test_a_spectrum_too_steep_for_double_precision_does_not_throw_the_chain():
    """The ratios span 30 decades, as when the Gaussian process cancels a steep autoregression."""
    size, rng = 4096, np.random.default_rng(0)
    prior = mean_prior(size, 10, np.ones(5, int), np.zeros(5))
    w = 2 * np.pi * np.fft.rfftfreq(size)
    ratios = rng.exponential(size=len(w)) / abs(1 - 0.99 * np.exp(1j * w)) ** 14
    state, level = start_mean(rng, prior), 0.0
    for _ in range(20):
        state, level = draw_mean(rng, state, level, ratios, prior, (1e-3, 1e-12), 2)
        assert level < 10 and np.ptp(np.log10(state.ar_gain)) < 11


@pytest.mark.parametrize(
    "options", [{}, {"model": "barch1"}, {"tails": "t"}, {"estimator": "ols"}], ids=str
)
@pytest.mark.parametrize("rows", [slice(0, 70), slice(110, 185)], ids=["launch", "floor"])
def test_a_stretch_of_equal_values_leaves_honest_intervals(rows, options):
    data = simulated(200).assign(y=lambda d: 5 + 0.2 * (d["y"] - 1 - 2 * d["x"]).cumsum())
    data.iloc[rows, 0] = data["y"].iloc[rows.stop]
    fit = quick_fit("y ~ x", data=data, check=True, **options)
    assert np.array_equal(fit._posterior.y, data["y"])
    assert f"{data.index[rows.start].date()} to " in str(fit.warnings[0])
    last = fit.forecast({"x": np.zeros(12)}).summary().iloc[-1]
    assert fit.summary().loc["x", "sd"] > 1e-3 and 0.5 < last["upper"] - last["lower"] < 30


def test_days_on_which_a_shop_is_shut_do_not_become_certain():
    data = simulated(210).assign(shut=lambda d: 1.0 * (np.arange(210) % 7 == 6))
    data["y"] = (20 + data["y"]) * (1 - data["shut"])
    fit = quick_fit("y ~ x + shut", data=data, volatility="~ shut")
    assert fit.summary()["sd"].min() > 0.01


def test_a_noisy_last_day_does_not_last_for_ever():
    rng = np.random.default_rng(0)
    y = lfilter([1], [1, -0.5], rng.normal(size=900) * np.r_[np.ones(880), np.full(20, 8)])
    sd = quick_fit(y).forecast(steps=120).quantiles([0.16, 0.84]).diff(axis=1)[0.84] / 2
    assert sd.iloc[0] > 4 and sd.iloc[-1] < 4


def test_a_mean_in_levels_lies_inside_its_interval():
    data = simulated().assign(y=lambda d: 50 * np.exp(0.02 * d["y"]))
    data.iloc[[20, 60, 90], 0] *= [100, 0.01, 10]
    table = (
        quick_fit("log(y) ~ 1", data=data, tails="t", draws=1000)
        .forecast(steps=12)
        .levels()
        .summary()
    )
    assert table["mean"].between(table["lower"], table["upper"]).all()


@pytest.mark.parametrize("closed", [[], [30, 90]], ids=["every weekday", "with holidays"])
def test_a_distant_price_does_not_depend_on_which_days_are_asked_for(closed):
    days = pd.bdate_range("2020-01-06", periods=240)
    price = pd.Series(np.exp(0.01 * np.random.default_rng(0).normal(size=200).cumsum()), days[:200])
    fit = quick_fit("diff(log(p)) ~ 1", data=price.drop(days[closed]).to_frame("p"))
    whole = fit.forecast(days[200:]).levels().draws
    for asked in (slice(-1, None), slice(4, None, 5)):
        assert np.allclose(fit.forecast(days[200:][asked]).levels().draws, whole[:, asked])


def test_a_rate_needs_its_denominator_and_has_a_density_in_levels():
    data = simulated().assign(people=np.linspace(1e3, 2e3, 120))
    data["y"] = data["people"] * np.exp(0.1 * data["y"])
    fit = quick_fit("log(y / people) ~ x", data=data[:-2])
    with pytest.raises(btvspec.InputError, match="needs people at every step"):
        fit.forecast(data[["x"]][-2:]).levels()
    ahead, y = fit.forecast(data[-2:]), data["y"][-2:]
    logs = ahead.log_score(np.log(y / data["people"][-2:]))
    assert np.allclose(ahead.levels().log_score(y), logs - np.log(y))
    short = {"models": ["ols", "bfv"], "n_origins": 2, "draws": 50, "progress": False}
    scores = btvspec.backtest("log(y / people) ~ x", data, horizon=1, levels=True, **short)
    assert scores.summary()["rmspe"].between(10, 1000).all()
