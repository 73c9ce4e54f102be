"""Every table of a fit, as the fixtures in tests/data record them."""

import numpy as np
import pandas as pd

FUTURE = pd.DataFrame({"x": [0.5, -1.0, 0.2]})
NEWER = pd.DataFrame({"y": [1.5, np.nan], "x": [0.3, -0.4]})


def tables(fit):
    """The tables by name, as arrays of numbers."""
    newer = NEWER.round() if fit.options["family"] == "poisson" else NEWER
    found = {
        "summary": fit.summary(),
        # R-hat folds the draws at their median, where rounding decides a tie. So keep the draws.
        "monitored": pd.DataFrame(fit._posterior.monitored()),
        "effective draws": fit.diagnostics()["ess"],
        "spectrum": fit.spectrum(points=25),
        "normalized spectrum": fit.spectrum(points=5, normalized=True),
        "autocovariance": fit.autocovariance(13),
        "variances": fit.variances(),
        "volatility": fit.volatility()[::6],
        "path": fit.coefficient_path("x")[::6],
        "imputed": fit.imputed(),
        "one step": fit.fitted("one_step"),
        "whitened": fit.residuals("whitened"),
        "compare": fit.compare(quiet=True),
        "forecast": fit.forecast(FUTURE).summary(),
        "forecast after newer data": fit.forecast(FUTURE, newer=newer).summary(),
    }
    if fit.options["model"] != "barch1":
        found["error terms"] = fit.error_terms()
    if fit.design.volatility_terms:
        found["volatility effects"] = fit.volatility_effects()
    if fit.options["dynamic"]:
        found |= {"long run": fit.long_run(), "response": fit.response()}
    if fit.options["tails"] == "t":
        found["outliers"] = fit.outliers()
    if "plot_seasons()" in repr(fit):
        found["seasons"] = fit.seasons()
    if "See holidays()" in repr(fit):
        found["holidays"] = fit.holidays()[::7]
    if fit.options["family"] == "poisson":
        found |= {"fitted": fit.fitted(), "effect": fit.effect("x").summary()[::6]}
    return {name: table.to_numpy(float) for name, table in found.items()}
