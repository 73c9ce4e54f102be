"""Saved fits come back whole; anything else is refused."""

import io
import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import quick_fit, simulated
from hypothesis import given, settings
from hypothesis import strategies as st
from saved_tables import tables

import btvspec
from btvspec.results.archive import VERSION, read_archive, write_archive

FIXTURES = Path(__file__).parent / "data"
# Each release and the format that it writes. Add lines, and never change one.
RELEASES = [("0.3.0", 3), ("0.4.0", 4)]


@pytest.fixture(autouse=True)
def recorded_draws(monkeypatch):
    """The fixtures hold forecasts from their own seeds, which `make test-seeds` must not shift."""
    monkeypatch.delenv("BTVSPEC_SEED_SHIFT", raising=False)


def results(fit, future):
    return [
        fit.summary(),
        fit.spectrum(),
        fit.volatility(),
        fit.imputed(),
        fit.forecast(future).summary(),
    ]


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(
    options=st.sampled_from(
        [{"model": model} for model in ("btv", "bfv", "bar1", "barch1")]
        + [{"method": "paper"}, {"varying": ["Intercept"], "volatility": "~ x"}]
    ),
    right=st.sampled_from(
        ["x", "lag(x, 2) + trend", "C(g) + np.exp(x)", "diff(x) + center(x):C(g)"]
    ),
    n=st.integers(45, 90),
    gaps=st.sets(st.integers(5, 35), max_size=4),
    dated=st.booleans(),
)
def test_round_trip(tmp_path_factory, options, right, n, gaps, dated):
    data = simulated(n, seed=n) if dated else simulated(n, seed=n).reset_index(drop=True)
    data.iloc[list(gaps), 0] = np.nan
    fit = quick_fit(f"y ~ {right}", data=data[:-3], draws=20, **options)
    path = tmp_path_factory.mktemp("fit") / "a"
    fit.save(path)
    loaded = btvspec.load(path)
    assert repr(loaded) == repr(fit)
    for old, new in zip(results(fit, data[-3:]), results(loaded, data[-3:]), strict=True):
        pd.testing.assert_frame_equal(old, new, check_exact=True, check_freq=False)


def test_version_1_keeps_opening():
    fit = btvspec.load(FIXTURES / "version1.btv")
    expected = json.loads((FIXTURES / "version1.json").read_text())
    assert np.allclose(fit.summary()["mean"], expected["beta"])
    assert np.allclose(fit.spectrum(points=5)["median"], expected["spectrum"])
    assert np.allclose(fit.volatility()["median"][::10], expected["volatility"])
    future = pd.DataFrame({"x": [0.5, -1.0], "g": ["a", "c"]})
    forecast = fit.forecast(future)
    assert np.allclose(forecast.summary()["mean"], expected["forecast"])
    assert str(forecast.index[0].date()) == "1994-01-01"
    assert isinstance(fit.warnings[0], btvspec.ConvergenceWarning)


@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("version*/*.btv")), ids=lambda p: f"{p.parent.name}-{p.stem}"
)
def test_an_earlier_version_gives_the_tables_that_it_gave(path, tmp_path):
    """Simulated fits of every kind, saved with their tables by each released commit."""
    expected = np.load(path.with_suffix(".npz"))
    btvspec.load(path).save(tmp_path / "again")
    for file in (path, tmp_path / "again"):
        found = tables(btvspec.load(file))
        assert set(found) == set(expected)
        for name in found:
            np.testing.assert_allclose(found[name], expected[name], 1e-6, 1e-8, err_msg=name)


def rewritten(tmp_path, name, change):
    """A copy of the fixture with one member changed."""
    with (
        zipfile.ZipFile(FIXTURES / "version1.btv") as old,
        zipfile.ZipFile(tmp_path / "b", "w") as new,
    ):
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return tmp_path / "b"


def as_bytes(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


@pytest.mark.parametrize(
    "name, change, message",
    [
        ("btvspec.json", lambda text: text.replace(b'"version": 1', b'"version": 99'), "Upgrade"),
        ("btvspec.json", lambda text: b"[]", "not a saved btvspec fit"),
        ("btvspec.json", lambda text: text.replace(b'"btv"', b'"other"'), "damaged"),
        ("draws/beta.npy", lambda _: as_bytes(np.array([{}], dtype=object)), "not plain numbers"),
        ("draws/g.npy", lambda _: as_bytes(np.zeros((2, 3, 0))), "damaged"),
        ("draws/lags.npy", lambda old: as_bytes(np.load(io.BytesIO(old)) - 5), "damaged"),
        ("fixed/varying.npy", lambda _: as_bytes(np.array([99])), "damaged"),
    ],
)
def test_altered_files_are_refused(tmp_path, name, change, message):
    with pytest.raises(btvspec.InputError, match=message):
        btvspec.load(rewritten(tmp_path, name, change))


def test_truncated_and_foreign_files_are_refused(tmp_path):
    whole, path = (FIXTURES / "version1.btv").read_bytes(), tmp_path / "a"
    for length in range(2, len(whole), len(whole) // 30):
        path.write_bytes(whole[:length])
        with pytest.raises(btvspec.InputError, match="truncated or damaged"):
            btvspec.load(path)
    np.savez(tmp_path / "other.npz", x=[1])
    path.write_text("date,y\n")
    for foreign in (path, tmp_path / "other.npz"):
        with pytest.raises(btvspec.InputError, match="not a saved btvspec fit"):
            btvspec.load(foreign)


def test_a_stored_formula_is_never_run(tmp_path):
    marker = tmp_path / "marker"
    code = f"open({str(marker)!r}, 'w')".encode()
    path = rewritten(tmp_path, "btvspec.json", lambda text: text.replace(b"lag(x, 1)", code))
    with pytest.raises(btvspec.InputError):
        btvspec.load(path).forecast(pd.DataFrame({"x": [0.5], "g": ["a"]}))
    assert not marker.exists()


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    fit, path = btvspec.load(FIXTURES / "version1.btv"), tmp_path / "a"
    path.write_text("old")

    def full_disk(*_, **__):
        raise OSError("No space left on device")

    monkeypatch.setattr(np, "save", full_disk)
    with pytest.raises(OSError):
        fit.save(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_a_new_format_has_a_new_release():
    assert RELEASES[-1] == (btvspec.__version__, VERSION)
    numbers = [tuple(map(int, release.split("."))) for release, _ in RELEASES]
    assert numbers == sorted(set(numbers))
    for name in ("settings.ini", "CITATION.cff"):
        text = (FIXTURES.parents[1] / name).read_text("utf-8")
        assert re.findall(r"(?m)^version ?[=:] (.*)", text) == [btvspec.__version__]


def test_a_later_format_names_the_release_that_reads_it(tmp_path):
    btvspec.load(FIXTURES / "version1.btv").save(path := tmp_path / "fit.btv")
    header, groups = read_archive(path)
    assert header["writer"] == btvspec.__version__
    write_archive(path, header | {"version": VERSION + 1, "writer": "7.2.0"}, groups)
    with pytest.raises(btvspec.InputError, match=f"{btvspec.__version__} reads.* 7.2.0 or later"):
        btvspec.load(path)
