"""Series in levels, and lasting seasons, through the public interface."""

import numpy as np
import pandas as pd
import pytest
from conftest import quick_fit, simulated

import btvspec

PATTERN = np.array([-4, -5, -1, 0, 2, 5, 6, 3, -2, -1, -4, 1])


def wandering(n=180, seed=0, season=False):
    data = simulated(n, seed, phi=1.0)
    return data.assign(y=data["y"] + season * PATTERN[np.arange(n) % 12])


def test_levels_give_what_differences_give():
    data = wandering()
    levels = quick_fit("y ~ x + trend", data=data[:-12], draws=1500, priors={"unit_root": 1})
    changes = quick_fit("diff(y) ~ diff(x)", data=data[:-12], draws=1500)
    ours, theirs = levels.summary().loc[["trend", "x"]], changes.summary()
    assert (abs(ours["mean"].values - theirs["mean"].values) < 0.1 * theirs["sd"].values).all()
    assert np.allclose((ours["upper"] - ours["lower"]), theirs["upper"] - theirs["lower"], rtol=0.1)
    summed = data["y"].iloc[-13] + changes.forecast(data[-12:]).draws.cumsum(axis=1)
    ours, theirs = (
        np.quantile(x, [0.1, 0.5, 0.9], axis=0) for x in (levels.forecast(data[-12:]).draws, summed)
    )
    assert (abs(ours - theirs) < 0.15 * summed.std(axis=0)).all()


def test_a_meaningless_intercept_is_named(tmp_path):
    fit = quick_fit("y ~ x", data=wandering())
    assert "Intercept has no meaning" in repr(fit) and "unit root" in fit.error_terms().index
    assert "Intercept has no meaning" in btvspec.write_report(fit, tmp_path).read_text()
    assert "no meaning" not in repr(quick_fit("y ~ 0 + x", data=wandering()))
    for stationary in (
        {"priors": {"unit_root": 0}},
        {"varying": ["Intercept"]},
        {"method": "paper"},
    ):
        assert "unit root" not in repr(quick_fit("y ~ x", data=wandering(), **stationary))


@pytest.mark.parametrize("dated", [True, False])
def test_a_lasting_season_is_carried_on(dated):
    data = simulated(96, phi=0.3).assign(y=lambda d: d["y"] + PATTERN[np.arange(96) % 12])
    data = data if dated else data.reset_index(drop=True)
    fit = quick_fit("y ~ x", data=data, priors={"unit_root": 0.25})
    assert fit.error_terms()["lag"].filter(like="seasonal pattern").tolist() == [12]
    assert abs(fit.summary()["mean"]["Intercept"] - 1) < 0.5
    far = fit.forecast({"x": np.zeros(120)}).summary()["mean"][-12:]
    assert np.sqrt(np.mean((far - 1 - PATTERN) ** 2)) < 0.7
    assert np.isclose(fit.variances()["median"]["marginal"], fit.residuals().var(), rtol=0.2)
    assert fit.autocorrelation(12)["median"][12] > 0.5


def test_seasonal_dummies_keep_their_meaning():
    fit = quick_fit("y ~ x + season()", data=wandering(season=True))
    assert "Seasons:" not in repr(fit)
    assert fit.summary()["sd"].drop("Intercept").max() < 1


@pytest.mark.parametrize("options", [{}, {"model": "bfv"}, {"varying": ["x"], "volatility": "~ x"}])
def test_everything_works_with_a_root_a_season_and_gaps(options, tmp_path):
    whole = wandering(season=True)
    data, hidden = whole.copy(), [1, 5, 60, *range(90, 120), 176]
    data.iloc[hidden, 0] = np.nan
    fit = quick_fit("y ~ x", data=data[:-3], **options)
    assert {"unit root", "seasonal pattern (year)"} <= set(fit.error_terms().index)
    assert abs(fit.summary()["mean"]["x"] - 2) < 3 * fit.summary()["sd"]["x"] < 0.4
    filled = fit.imputed()  # by mean and sd, since 400 draws cannot place a 99.9% interval's ends
    z = (whole["y"].iloc[hidden] - filled["mean"]) / filled["sd"]
    assert z.abs().max() < 3.3
    white = fit.residuals("whitened")
    assert white.isna().sum() == len(hidden) and 0.8 < white[12:].std() < 1.2

    fit.save(tmp_path / "fit")
    loaded = btvspec.load(tmp_path / "fit")
    assert repr(loaded) == repr(fit)
    pd.testing.assert_frame_equal(loaded.spectrum(), fit.spectrum())
    later = [each.forecast(data[-2:], newer=data[-3:-2]).draws for each in (fit, loaded)]
    assert np.array_equal(*later) and np.isfinite(later).all()


def test_a_differenced_error_that_returns_to_its_mean_is_seen_to():
    """An AR(1) at 0.5 has a standard deviation of 1.15, however far ahead."""
    data, options = simulated(200, phi=0.5), {"model": "bfv", "draws": 500}
    doubted, imposed = (
        quick_fit("y ~ x", data=data, priors={"unit_root": chance}, **options)
        for chance in (1 - 1e-9, 1)
    )
    assert doubted._posterior.roots.ordinary and "may yet return to its mean" in repr(doubted)
    assert doubted.error_terms()["probability"]["mean reversion"] > 0.8
    assert "mean reversion" not in imposed.error_terms().index
    far = doubted.forecast({"x": np.zeros(60)}).summary().iloc[-1]
    assert 1 < (far["upper"] - far["lower"]) / 3.92 < 1.6


def test_counts_either_side_of_a_hundred_get_the_same_root():
    for mean in (97, 103):
        y = np.random.default_rng(0).poisson(mean, 100)
        table = quick_fit(y, family="poisson", draws=20).decisions()["choice"]
        assert table[["unit root", "mean reversion of the error"]].tolist() == [
            "included",
            "allowed",
        ]
