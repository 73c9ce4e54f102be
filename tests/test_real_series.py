"""The default fit is no worse on real series than it was when its scores were recorded.

After a change that improves the model, `python tests/test_real_series.py` records them again.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from conftest import quick_fit

from btvspec.results.scores import crps
from btvspec.studies.windows import FAMILIES, PLACEBOS, window

RECORD = Path(__file__).parent / "data/real_series_scores.csv"
# How many windows of each family are forecast. Half as many get each kind of placebo.
WINDOWS = {"growth": 20, "levels": 20, "quarterly": 20, "monthly": 20, "returns": 12, "weekly": 12}
DATA_SEED = 77  # that of no study


def interval_score(lower, upper, actual):
    """The width of a 95% interval, and forty times any miss (Gneiting and Raftery, 2007)."""
    return np.mean(upper - lower + 40 * np.maximum(np.maximum(lower - actual, actual - upper), 0))


def scores_of(family, question, number, seed):
    """The CRPS and the interval score of a forecast, or of a placebo's coefficient."""
    shape, table = FAMILIES[family], window(family, question, number, DATA_SEED)
    y, X = table["y"], table.drop(columns="y")
    period = None if shape.periods else shape.season  # which dates would tell it
    fit = quick_fit(y[: shape.n], X[: shape.n], period=period, draws=400, seed=seed)
    draws, actual = fit.beta[:, -1:], np.zeros(1)
    if question == "forecast":
        draws, actual = fit.forecast(X[shape.n :]).draws, y[shape.n :].to_numpy()
    ends = np.quantile(draws, [0.025, 0.975], axis=0)
    return {"crps": crps(draws, actual).mean(), "interval score": interval_score(*ends, actual)}


def all_scores(seed):
    rows = {
        (family, question, number): scores_of(family, question, number, 1000 * seed + number)
        for family, count in WINDOWS.items()
        for question in ("forecast", *PLACEBOS)
        for number in range(count if question == "forecast" else count // 2)
    }
    return pd.DataFrame(rows).T.rename_axis(["family", "question", "number"])


def test_forecasts_and_placebos_score_as_well_as_they_did():
    """Ratios are averaged in logs, where a case's Monte Carlo error is under 0.1.

    So each limit is at least four standard errors above one.
    """
    logs = np.log(all_scores(seed=0) / pd.read_csv(RECORD, index_col=[0, 1, 2]))
    assert logs.notna().all(axis=None)
    is_forecast = logs.index.get_level_values("question") == "forecast"
    for groups, limit in [(is_forecast, 1.04), ("question", 1.06), ("family", 1.08)]:
        ratios = np.exp(logs.groupby(groups).mean())
        assert ratios.max(axis=None) < limit, ratios
    # One interval score can double by chance, when the truth is near the end of the interval.
    assert logs["crps"].max() < np.log(3), logs["crps"].idxmax()


if __name__ == "__main__":
    (sum(all_scores(seed) for seed in (1, 2, 3)) / 3).to_csv(RECORD, float_format="%.4g")
