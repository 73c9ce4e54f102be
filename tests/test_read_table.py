"""However a table is saved, it reads as the clean file does, or is refused with the cause."""

import csv
import io
import warnings
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from btvspec.reading.table import read_table
from btvspec.support import limits
from btvspec.support.errors import DataWarning, InputError
from btvspec.support.files import write_csv

DOWNLOADS = Path(__file__).resolve().parents[2] / "shared" / "data" / "downloads"
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)
pytestmark = pytest.mark.filterwarnings("error::btvspec.DataWarning")

ANY_DAY = ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y", "%Y%m%d", "%Y-%m-%d 00:00"]
SPELLINGS = {
    "B": ANY_DAY,
    "MS": [*ANY_DAY, "%Y-%m", "%YM%m", "%b %Y", "%m/%Y", "%Y%m"],
    "QS": [*ANY_DAY, "%YQ%q", "%Y-Q%q", "Q%q %Y"],
    "YS": [*ANY_DAY, "%Y"],
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table.csv"


def read(path, content, **options):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path, **options)


def assert_same(found, expected):
    pd.testing.assert_frame_equal(
        found, expected, check_dtype=False, check_freq=False, check_exact=True
    )


@st.composite
def tables(draw):
    """A dated table with gaps and a column of words, and its frequency."""
    n, freq = draw(st.integers(3, 15)), draw(st.sampled_from(list(SPELLINGS)))
    index = pd.date_range(str(draw(st.integers(1900, 2030))), periods=n, freq=freq, name="date")
    cents = st.integers(-(10**9), 10**9).map(lambda k: k / 100)
    columns = {
        "y": st.one_of(cents, st.just(np.nan)),
        "coût": cents,
        "place": st.sampled_from(["Köln", "a, b; c", 'the "old" town', "ND", "=1+1"]),
    }
    frame = pd.DataFrame(
        {name: draw(st.lists(cell, min_size=n, max_size=n)) for name, cell in columns.items()},
        index=index.as_unit("us"),
    )
    return frame[draw(st.permutations(list(columns)))], freq


@seeded
@given(tables(), st.data())
def test_every_way_of_saving_a_text_file_reads_the_same(path, table, data):
    def choose(*options):
        return data.draw(st.sampled_from(options))

    frame, freq = table
    spelling, gap = choose(*SPELLINGS[freq]), choose("", ".", "NA", "ND", "#N/A")
    decimal, group = choose(
        *[(".", g) for g in ("", ",", "'")], *[(",", g) for g in ("", *".\xa0")]
    )

    def spell(value):
        if isinstance(value, str):
            return value
        marks = str.maketrans({".": decimal, ",": group})
        return gap if np.isnan(value) else f"{value:,.2f}".translate(marks)

    body = [
        [day.strftime(spelling.replace("%q", str(day.quarter))), *map(spell, row)]
        for day, *row in frame.itertuples()
    ][:: choose(1, -1)]
    body.insert(choose(0, 1, len(body)), choose([], [""] * 4))
    title = choose([], [["Prices, 1990"], []], [["Unit:", "1", "1", "1"]], [["# saved 2024-01-31"]])
    file = io.StringIO()
    csv.writer(
        file,
        delimiter=choose(*",;\t|"),
        quoting=choose(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
        lineterminator=choose("\n", "\r\n", "\r"),
    ).writerows([*title, ["date", *frame], *body])
    content = file.getvalue().encode(choose("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "The file is not UTF-8|.* far from its other values")
        assert_same(read(path, content), frame)


def workbook(*sheets):
    book, file = Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@settings(seeded, max_examples=25)
@given(tables(), st.integers(0, 2))
def test_a_workbook_reads_the_same(path, table, margin):
    frame = table[0].replace("=1+1", "Bonn")
    rows = [["date", *frame], *frame.astype(object).where(frame.notna(), None).itertuples()]
    rows = [["Prices"], []][:margin] + [[None] * margin + list(row) for row in rows]
    assert_same(read(path, workbook([["Notes"]], rows)), frame)


def test_formulas_give_their_stored_results_and_a_second_table_is_mentioned(path):
    first = [["date", "y"], [datetime(1990, 1, 1), 1.5], [datetime(1990, 2, 1), "=B2*2"]]
    source, calculated = zipfile.ZipFile(io.BytesIO(workbook(first, [["x"], [7]]))), io.BytesIO()
    with zipfile.ZipFile(calculated, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(b"</f><v />", b"</f><v>3</v>"))
    with pytest.warns(DataWarning, match="Pass sheet="):
        assert read(path, calculated.getvalue())["y"].tolist() == [1.5, 3]
    assert read_table(path, sheet="Sheet2")["x"].tolist() == [7]


@seeded
@given(st.lists(st.floats(allow_infinity=False), min_size=1, max_size=10))
def test_written_numbers_read_back_exactly(path, values):
    index = pd.date_range("1990", periods=len(values), name="date", unit="us")
    frame = pd.DataFrame({"y": values}, index=index)
    write_csv(frame, path)
    assert_same(read_table(path), frame)


@seeded
@given(
    st.sampled_from(["oops", "about 2", "1.2.3", "12abc", "<0.5", "2.5?", "2.5k"]),
    st.integers(0, 4),
    st.sampled_from(
        [("date,y", "199{k},{y}"), ("y,x", "{y},{k}"), ("x,y", "{k},{y}"), ("y", "{y}")]
    ),
)
def test_a_stray_word_is_refused_with_its_line(path, word, row, layout):
    rows = [layout[1].format(k=k, y=word if k == row else k + 0.5) for k in range(5)]
    content = "\n".join([layout[0], *rows])
    with pytest.raises(InputError, match=f"Column 'y' holds numbers, but line {row + 2} has"):
        read(path, content)
    assert np.flatnonzero(read(path, content, missing=word)["y"].isna()).tolist() == [row]
    assert read(path, content, text="y")["y"].iloc[row] == word


PIECES = [
    *',,,;\t\n\n\n" .-#:%é\0',
    "date",
    "y",
    "year",
    "1",
    "25",
    "1990",
    "-01",
    "/02",
    "Q1",
    "NA",
]


@settings(seeded, max_examples=600)
@given(st.binary(max_size=60) | st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_content_gives_a_table_or_an_input_error(path, content):
    try:
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            assert len(read(path, content)) > 0
    except InputError as error:
        assert str(error).startswith("table.csv: ")


@pytest.mark.parametrize(
    ("content", "cause", "option", "first"),
    [
        ("date,y\n01/02/1990,1\n01/03/1990,2", "dayfirst=", {"dayfirst": True}, 1),
        ("date;y\n1990;1.234\n1991;987", "decimal=", {"thousands": "."}, 1234),
        ("date,y\n32874,1\n32875,2", "day count", {"date": False}, 1),
        ("1,y\n2,3\n4,5", "header=", {"header": 1}, 3),
    ],
)
def test_the_named_option_settles_an_ambiguity(path, content, cause, option, first):
    with pytest.raises(InputError, match=cause):
        read(path, content)
    assert read_table(path, **option)["y"].iloc[0] == first


def test_a_numeric_code_marks_a_gap_however_it_is_written(path):
    assert read(path, "y\n1.5\n-999.00\n-999", missing=[-999])["y"].count() == 1


def test_a_long_table_keeps_its_rows_in_order(path):
    table = read(path, "country,year,y\nNA,1990,1\nNA,1991,2\nUS,1990,3\nUS,1991,4")
    assert table.index.year.tolist() == [1990, 1991, 1990, 1991]
    assert table.to_dict("list") == {"country": ["NA", "NA", "US", "US"], "y": [1, 2, 3, 4]}


def test_files_past_the_limits_are_refused(path):
    with pytest.raises(InputError, match="1,000,000 rows"):
        read(path, "y\n" + "1\n" * 2 * limits.MAX_ROWS)
    with pytest.raises(InputError, match="5,000 columns"):
        read(path, "y" + ",x" * 10**6)
    with pytest.raises(InputError, match="20,000,000 cells"):
        read(path, "y" + ",x" * 4_000 + "\n1" * 10_000)
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than 200,000,000 bytes"):
        read_table(path)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for k in range(21):
            archive.writestr(f"sheet{k}.xml", bytes(limits.MAX_FILE_BYTES // 20))
    with pytest.raises(InputError, match="unpacks to more than"):
        read_table(path)


@pytest.mark.skipif(not DOWNLOADS.is_dir(), reason="the downloaded files are not distributed")
@pytest.mark.parametrize(
    ("name", "date", "options"),
    [
        ("DEXCAUS.csv", "DATE", {"na_values": "."}),
        ("fred_eur_usd.csv", "observation_date", {}),
        ("FRB_H10.csv", "Time Period", {"skiprows": 5, "na_values": "ND"}),
        ("FX_RATES_MONTHLY-sd-2017-01-01.csv", "date", {"skiprows": 39}),
        ("exrate.csv", "Date", {"sep": ";", "decimal": ","}),
        ("industry_production.csv", "TIME", {}),
    ],
)
def test_downloads_read_as_pandas_does_when_told_the_layout(name, date, options):
    expected = pd.read_csv(DOWNLOADS / name, dtype={date: str}, **options)
    expected.index = pd.DatetimeIndex(expected.pop(date)).as_unit("us")
    assert_same(read_table(DOWNLOADS / name), expected)


LONG = pd.DataFrame(
    {"y": np.arange(7000) / 8, "x": np.arange(7000) % 7, "site": "a b"},
    pd.date_range("1990", periods=7000, freq="h", name="date", unit="us"),
)
LONG.iloc[3500, 0] = np.nan


@pytest.mark.parametrize(
    "style",
    [
        {},
        {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M", "na_rep": "#N/A"},
        {"sep": "\t", "lineterminator": "\r\n", "na_rep": "ND", "date_format": "%m/%d/%Y %H:%M"},
        {"sep": " ", "na_rep": "NA"},
        {"quoting": csv.QUOTE_ALL},
    ],
    ids=str,
)
def test_pandas_reads_the_middle_of_a_long_file(path, style, monkeypatch):
    monkeypatch.setattr("btvspec.reading.table._row_by_row", None)
    with pytest.warns(DataWarning, match="From line 7005") as raised:
        found = read(path, f"Readings\n\n{LONG.to_csv(**style)}\nSource: a meter\n")
    assert_same(found, LONG)
    assert len(raised) == 1 and found["x"].dtype == np.int64


def test_a_long_file_keeps_every_digit(path):
    table = LONG.assign(y=np.random.default_rng(0).normal(size=7000) * 1e-30)
    assert_same(read(path, table.to_csv()), table)


@pytest.mark.parametrize(
    ("line", "outcome", "message"),
    [
        ("1990-05-01 00:00:00,about 2,1,a", InputError, "line 3001 has 'about 2'"),
        ("1990-05-01 00:00:00,1,234.5,1,a", InputError, "Line 3001 has more cells"),
        ("1990-02-30 00:00:00,1,1,a", InputError, "not in the calendar"),
        (",1,1,a", InputError, "is empty in the row after"),
        ("1990-05-01 00:00:00,1", DataWarning, "Line 3001 has fewer cells"),
        ("1990-05-01 00:00:00,#DIV/0!,1,a", DataWarning, "#DIV/0! on line 3001"),
        ("# recalibrated, again, and, again", DataWarning, "the first on line 3001"),
        ("\nSecond meter\ndate,y,x,site", DataWarning, "header=3003"),
    ],
)
def test_a_fault_in_the_middle_of_a_long_file_is_found(path, line, outcome, message):
    lines = LONG.to_csv().splitlines()
    with pytest.raises(outcome, match=message):
        read(path, "\n".join([*lines[:3000], line, *lines[3000:]]))


def test_too_many_cells_are_refused_before_the_rows_are_split(path, monkeypatch):
    monkeypatch.setattr("btvspec.reading.cells._split", None)
    with pytest.raises(InputError, match="20,000,000 cells"):
        read(path, ("1," * 49 + "1\n") * 500_000)
