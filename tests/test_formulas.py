"""The row in which a date falls, stacked panels, and formulas past the limits."""

import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from formulaic import Formula

from btvspec import DataWarning, InputError
from btvspec.design.design import build_design
from btvspec.design.formula import parse


def noise(index):
    return pd.DataFrame({"y": np.random.default_rng(0).normal(size=len(index))}, index)


def marked(term, index):
    return np.flatnonzero(build_design(f"y ~ {term}", data=noise(index)).X[:, 1]).tolist()


@pytest.mark.parametrize(
    "term",
    [
        *("step(2015-10)", "step(2015-01-15)", "ramp(2015/10)", "step(2015.10)", "step(2015Q3)"),
        *("step(date=2015-10)", "pulse('2015-03', 2016-3)", "lag(step(2015 - 10))"),
    ],
)
def test_a_date_without_quotes_is_refused(term):
    for index in (pd.date_range("2000", periods=240, freq="MS"), pd.Index(range(1990, 2030))):
        with pytest.raises(InputError, match="has no quotes"):
            marked(term, index)


def test_a_year_or_a_row_needs_no_quotes():
    assert marked("pulse(2001)", pd.date_range("2000", periods=40, freq="QS")) == [4, 5, 6, 7]
    assert marked("pulse(1005, 1006)", pd.RangeIndex(1000, 1040)) == [5, 6]


@pytest.mark.parametrize("freq", ["Q-MAR", "Q-JUN", "Q-SEP", "Q-NOV", "Y-MAR", "Y-JUN"])
def test_a_fiscal_period_is_the_one_that_prints_so(freq):
    index = pd.period_range("1995", periods=40, freq=freq)
    for row in range(20, 24):
        assert marked(f"pulse('{index[row]}')", index) == [row]
        assert marked(f"step('{index[row]}')", index)[0] == row
        assert marked(f"pulse('{index[row].start_time:%Y-%m}')", index) == [row]
    assert marked("pulse('2001')", index) == [k for k, x in enumerate(index) if "2001" in str(x)]


@pytest.mark.filterwarnings("ignore:Weeks dated on a Sunday")
@pytest.mark.parametrize("freq", ["Y", "Y-JUN", "Q", "Q-JAN", "M", "W", "D", "h"])
def test_a_date_falls_in_one_row_however_the_rows_are_stamped(freq):
    periods, rng = pd.period_range("2001", periods=40, freq=freq), np.random.default_rng(1)
    ends = periods.to_timestamp(how="end")
    stamps = [periods, periods.to_timestamp(), ends, *([] if freq == "h" else [ends.normalize()])]
    for row in rng.integers(5, 35, 4):
        first, last = periods[row].start_time, periods[row].end_time
        date = f"{first + (last - first) * rng.random():%Y-%m-%d %H:%M}"
        for index in stamps:
            assert marked(f"pulse('{date}')", index) == [row], (date, index)
            assert marked(f"step('{date}')", index)[0] == row


def test_weeks_dated_on_a_sunday_could_start_or_end_then():
    sundays = pd.date_range("2020-01-05", periods=30, freq="7D")
    with pytest.warns(DataWarning, match="taken to end on it"):
        assert marked("pulse('2020-01-15')", sundays) == [2]
    with warnings.catch_warnings(action="error"):
        assert marked("pulse('2020-01-12')", sundays) == [1]


def panel():
    index = pd.MultiIndex.from_product([list("abcd"), range(2000, 2015)], names=["state", "year"])
    return noise(index).reset_index()


@pytest.mark.parametrize(
    "data",
    [
        panel(),
        panel().sort_values("year", ignore_index=True),
        panel().drop([3, 20, 21]).reset_index(drop=True),
        panel().assign(state=np.repeat(range(4), 15)),
        panel().rename(columns={"year": "t"}).assign(t=np.tile(range(15), 4)),
    ],
)
def test_a_stacked_panel_is_told_of_fit_each(data):
    with pytest.warns(DataWarning, match=r"fit_each\(\.\.\., by='state'\)"):
        design = build_design("y ~ C(state)", data=data)
    assert design.y.tolist() == data["y"].tolist() and "fit_each" in " ".join(design.notes)


def test_a_panel_with_an_index_is_refused_and_one_series_is_not_warned():
    for keys in ("year", ["state", "year"]):
        with pytest.raises(InputError, match="fit_each"), warnings.catch_warnings(action="ignore"):
            build_design("y ~ 1", data=panel().set_index(keys))
    months = noise(range(60)).assign(year=2000 + np.arange(60) // 12, month=np.arange(60) % 12 + 1)
    with warnings.catch_warnings(action="error"):
        build_design("y ~ C(month)", data=months)


@pytest.mark.parametrize(
    "text", ["(a + b + c + d)**3", "(d + a + b)^2 - a:b", "a * b * (c + d)", "(a + b):(c + a)"]
)
def test_products_expand_as_formulaic_s_do(text):
    (_, terms), _ = parse(f"y ~ {text}", list("yabcd"), sides=2)
    assert [":".join(term) or "1" for term in terms] == list(map(str, Formula(text)))


CAPPED = """
import itertools, resource, time
import numpy as np, pandas as pd
from btvspec import InputError, fit, local_projections

rng = np.random.default_rng(0)
wide = pd.DataFrame(rng.normal(size=(100, 41)), columns=["y", *(f"x{k}" for k in range(40))])
long = pd.DataFrame({"y": rng.normal(size=900_000)})
formulas = [".**4", ".^40", ".*.*.*.", ".:.:.:.", "*".join(wide.columns[1:])]
calls = [(fit, text, wide, {}) for text in formulas]
calls += [(fit, text, long, {}) for text in ("fourier(8760, 250)", "fourier(168, 60)")]
for horizons in (10**9, range(10**12), itertools.count(), [10**9]):
    calls.append((local_projections, "x0", wide, {"horizons": horizons}))
with open("/proc/self/statm") as file:
    cap = int(file.read().split()[0]) * resource.getpagesize() + 800_000_000
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for call, text, data, options in calls:
    start = time.process_time()
    try:
        call(f"y ~ {text}", data=data, **options)
    except InputError as error:
        assert "limit" in str(error) or "horizons must" in str(error), error
    else:
        raise AssertionError(text)
    assert time.process_time() - start < 10, text
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the memory is capped as Linux does it")
def test_what_passes_a_limit_is_refused_before_the_memory_is_spent():
    done = subprocess.run([sys.executable, "-c", CAPPED], capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode()
