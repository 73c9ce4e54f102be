"""Forecasts and backtests in levels. All data are simulated."""

import numpy as np
import pandas as pd
import pytest
from conftest import quick_fit, simulated
from scipy import integrate

import btvspec


def prices(n=120):
    data = simulated(n)
    return data.assign(y=100 * np.exp(0.01 * data["y"].cumsum()))


@pytest.mark.parametrize(
    "response, forward",
    [
        ("y", lambda y: y),
        ("log(y)", np.log),
        ("I(100 * diff(log(y)))", lambda y: 100 * np.log(y).diff()),
        ("diff(diff(y, 12))", lambda y: y.diff(12).diff()),
        ("I(np.log10(y).diff(3) / 4)", lambda y: np.log10(y).diff(3) / 4),
        ("log(diff(y) + 50)", lambda y: np.log(y.diff() + 50)),
    ],
)
def test_a_path_in_levels_gives_the_response_s_path_again(response, forward, tmp_path):
    data = prices()
    quick_fit(f"{response} ~ 1", data=data[:-2]).save(tmp_path / "fit.btv")
    forecast = btvspec.load(tmp_path / "fit.btv").forecast(steps=15, newer=data[-2:])
    levels = forecast.levels()
    for d in (0, 7):
        whole = pd.Series(np.r_[data["y"], levels.draws[d]])
        assert np.allclose(forward(whole)[-15:], forecast.draws[d])
    assert np.allclose(levels.summary()["mean"], levels.draws.mean(axis=0), rtol=0.02)
    assert repr(levels).startswith("Forecast of y:") and levels.levels() is levels
    assert levels.plot().lines[0].get_ydata()[-1] == data["y"].iloc[-1]


@pytest.mark.parametrize("options", [{}, {"tails": "t"}, {"model": "barch1"}], ids=str)
def test_the_log_score_in_levels_is_the_density_of_the_paths(options):
    fit = quick_fit("I(100 * diff(log(y))) ~ 1", data=prices(), draws=1500, **options)
    levels = fit.forecast(steps=5).levels()
    grid = np.linspace(*levels.quantiles([0.01, 0.99]).to_numpy().T, 41)
    density = np.exp([levels.log_score(y) for y in grid])
    below = 0.01 + integrate.cumulative_trapezoid(density, grid, axis=0, initial=0)
    assert np.allclose(below, [levels.pit(y) for y in grid], atol=0.03)
    assert (levels.log_score([-1] * 5) == -np.inf).all()


def test_returns_add_up_across_a_holiday():
    days = pd.bdate_range("2020-01-01", periods=126).delete([30, 60, 117, 122])
    data = prices(122).set_axis(days)
    forecast = quick_fit("diff(y, 3) ~ x", data=data[:118]).forecast(data[118:])
    whole = pd.Series(np.r_[data["y"][:118], forecast.levels().draws[0]])
    assert np.allclose(whole.diff(3)[-4:], forecast.draws[0])


@pytest.mark.parametrize(
    "response, cause",
    [
        ("diff(arctan(y))", r"invert arctan\(y\)"),
        ("I(y / exp(x))", "invert y / exp"),
        ("I(1 / y)", "1 / y"),
    ],
)
def test_what_cannot_be_undone_is_named(response, cause):
    with pytest.raises(btvspec.InputError, match=cause):
        quick_fit(f"{response} ~ 1", data=prices()).forecast(steps=2).levels()
    with pytest.raises(btvspec.InputError, match=cause):
        btvspec.backtest(f"{response} ~ 1", data=prices(), levels=True)


def test_a_missing_last_level_is_named():
    data = prices()
    data.iloc[-1, 0] = np.nan
    with pytest.raises(btvspec.InputError, match="rests on 1999-12-01"):
        quick_fit("diff(y) ~ 1", data=data).forecast(steps=2).levels()


def test_backtests_in_levels_use_nothing_after_the_origin():
    options = {"horizon": 3, "n_origins": 4, "refit_every": 2, "draws": 200, "chains": 1, "seed": 1}
    data = prices()
    later = data.assign(y=data["y"] * np.where(np.arange(120) > 114, 3, 1))
    plain, changed = (
        btvspec.backtest("diff(log(y)) ~ 1", data=x, levels=True, **options).forecasts
        for x in (data, later)
    )
    known = plain["origin"] <= data.index[114]
    assert known.sum() == 18 and plain["forecast"][known].equals(changed["forecast"][known])
    assert np.array_equal(plain["actual"], data["y"][plain["target"]])
    assert np.allclose(plain["forecast"], plain["actual"], rtol=0.15)
    assert plain["log_score"][plain["model"] != "rw"].between(-8, -1).all()
    walk = plain[plain["model"] == "rw"]
    assert np.array_equal(walk["forecast"], data["y"][walk["origin"]])
