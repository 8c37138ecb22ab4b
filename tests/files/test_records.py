"""Records as agencies publish them: codes for "missing", dates, grades and preambles.

The layouts are those of public files. Every number is made up.
"""

import pickle
import random
import warnings
from datetime import date, datetime, timedelta

import pytest
from openpyxl import Workbook

from reliability_lib.files.sample import numeric_columns, read_record, read_sample

SPEEDS = [21.5, 30.2, 24.0, 26.8, 22.9]


@pytest.fixture
def read(tmp_path):
    def run(content, column=None, saved_as="utf-8", **options):
        path = tmp_path / "site.txt"
        if isinstance(content, Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode(saved_as))
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return read_record(path, column, **options)

    return run


def lines(*rows):
    return "\n".join(",".join(map(str, r)) if isinstance(r, tuple) else str(r) for r in rows)


def days(first, last, step=1):
    first, last = date.fromisoformat(first), date.fromisoformat(last)
    return [first + timedelta(n) for n in range(0, (last - first).days + 1, step)]


def dated(when, seed=0):
    rng = random.Random(seed)
    return [(day, round(rng.uniform(1, 40), 2)) for day in when]


def maxima(rows, years):
    return [max(x for day, x in rows if day.year == year) for year in years]


@pytest.mark.parametrize(
    "code", [99, 99.9, 999, 999.9, 9999, -9, -9.9, -99.9, -999, -9999, 8888, -7777, 32767, 1e20]
)
def test_a_usual_code_is_named_until_it_is_declared(code, read):
    text = lines("v", *SPEEDS[:2], float(code), *SPEEDS[2:])
    record = read(text)
    assert record.suspect_codes == {code: (4,)} and code in record.values
    assert len(record.notes) == 1 and "row 4" in record.notes[0]
    for missing in (code, str(code), ["M", code]):
        record = read(text, missing=missing)
        assert (record.values.tolist(), record.rows) == (SPEEDS, (2, 3, 5, 6, 7))
        assert not record.suspect_codes and not record.notes


@pytest.mark.parametrize(
    ("values", "suspects"),
    [
        ([95, 96, 97, 99], []),
        ([60, 99, 130], []),
        ([40, 50, 80, 99], []),
        ([40, 50, 79, 99], [99]),
        ([40, 50, 80, 99, 99], [99]),
        ([5, 50, 85, 99, 99], [99]),
        ([5, 50, 91, 99, 99], []),
        ([101, 102, 103, 99], []),
        ([150, 200, 400, 99], []),
        ([2000, 9000, 60000, 99], [99]),
        ([0, 9000, 60000, -99], [-99]),
        ([-7, -3, 4, -9], []),
        ([-7, -3, 4, -99], [-99]),
        ([20, 21, 22, 98], []),
        ([20, 21, 22, 99, 999], [99, 999]),
    ],
)
def test_only_a_code_that_stands_apart_is_suspect(values, suspects, read):
    assert list(read(lines("v", *values)).suspect_codes) == suspects


def test_words_as_codes(read):
    text = lines("id,v", "a,1.5", "b,Ice", "c,2.5", "d,3.5")
    assert read(text, missing="ice").values.tolist() == [1.5, 2.5, 3.5]
    with pytest.raises(ValueError, match="^site.txt: row 3: 'Ice'.*declare it as missing"):
        read(text, missing=None)
    assert len(read("i;v\na;1,5\nb;99,90\nc;2,5\nd;3", missing="99,9").values) == 3


@pytest.mark.parametrize(
    "options", [{"missing": True}, {"missing": [[99]]}, {"missing": b"9"}, {"annual_maxima": "no"}]
)
def test_bad_options_are_refused(options, read):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        read(lines(*SPEEDS), **options)


def test_read_sample_warns_of_what_the_record_notes(tmp_path):
    (path := tmp_path / "a.csv").write_text(lines("v", *SPEEDS, "n/a", -999, -999))
    record = pickle.loads(pickle.dumps(read_record(path)))
    assert (record.name, record.dates, record.spacing) == ("a.csv", None, None)
    with pytest.warns(UserWarning) as caught:
        assert read_sample(path).tolist() == [*SPEEDS, -999, -999]
    assert tuple(str(w.message) for w in caught) == record.notes
    assert "row 7" in record.notes[0] and "-999, in rows 8, 9" in record.notes[1]
    assert {w.filename for w in caught} == {__file__}
    path.write_bytes(b"%PDF")
    for call in (read_sample, numeric_columns):
        with pytest.raises(ValueError, match="^a.csv: the file is a PDF"):
            call(path)


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("date", "%Y-%m-%d"),
        ("when", "%Y/%m/%d 00:00:00"),
        ("t", "%Y-%m-%dT12:00:00Z"),
        ("MESS_DATUM", "%Y%m%d"),
        ("Datum", "%d.%m.%Y"),
        ("date", "%m/%d/%Y"),
        ("date", "%d/%m/%y"),
        ("date", "%d-%b-%Y"),
        ("date", '"%B %d, %Y"'),
        ("年月日", "%Y年%m月%d日"),
        ("year,month,day", "%Y,%m,%d"),
        ("Day,Mon,Year", "%d,%b,%Y"),
        ("YY,MM,DD", "%y,%m,%d"),
        ("年,月,日", "%Y,%m,%d"),
        ("a,b,c", "%Y,%m,%d"),
        ("year,doy", "%Y,%j"),
        ("year,date", "%Y,%Y-%m-%d"),
    ],
)
def test_dates_as_they_are_spelt(header, spelling, read):
    rows = dated(days("2003-12-20", "2004-01-15"))
    record = read(lines(f"{header},v", *((d.strftime(spelling), x) for d, x in rows)), "v")
    assert (record.dates, record.spacing) == (tuple(d for d, _ in rows), "day")


@pytest.mark.parametrize("spelling", ["%Y/%m", "%Y%m", "%m/%Y", "%b-%y", "%d/%m/%Y", "%m/%d/%Y"])
def test_months_as_they_are_spelt(spelling, read):
    rows = dated([date(2001 + n // 12, n % 12 + 1, 1) for n in range(30)])
    record = read(lines("date,v", *((d.strftime(spelling), x) for d, x in rows)), "v")
    assert (record.dates, record.spacing) == (tuple(d for d, _ in rows), "month")


@pytest.mark.parametrize(
    ("name", "cells", "spacing"),
    [
        ("year", [1990, 1991, 1995, 1996], "year"),
        ("x", [1993, 1992, 1991, 1990], "year"),
        ("year", [1990, 1991, 1991, 1992], "year"),
        ("winter", ["1998/99", "1999/00", "2000/01", "2001/02"], "year"),
        ("x", ["1990-09-20", "1990-10-04", "1992-09-01", "1992-11-11"], "year"),
        ("x", ["1990-12-30", "1990-12-31", "1991-01-01", "1991-01-02"], "day"),
        ("x", [f"1990-05-01 {hour}:00" for hour in range(4)], "hour"),
        ("x", [1990050100 + hour for hour in range(4)], "hour"),
        ("x", ["1990-05-01"] * 4, None),
        ("year", [1990, 1990, 1991, 1991], None),
        ("year", [1990] * 12 + [1991] * 12, "month"),
        ("year", [1990] * 365, "day"),
        ("load", [1800, 1900, 1950, 2000], None),
        ("load", [1800.5, 1900.1, 1950.2, 2000.3], None),
        ("id", [1, 2, 3, 4], None),
    ],
)
def test_spacing(name, cells, spacing, read):
    assert read(lines(f"{name},v", *dated(cells)), "v").spacing == spacing


def test_annual_maxima_of_days(read):
    rows = dated(days("1999-07-01", "2004-02-10"))
    record = read(lines("date,v", *rows), annual_maxima=True)
    assert record.values.tolist() == maxima(rows, range(2000, 2004))
    assert [rows[row - 2] for row in record.rows] == list(
        zip(record.dates, record.values, strict=True)
    )
    assert (record.spacing, record.incomplete_years) == ("year", (1999, 2004))
    assert record.notes[0].startswith("left out the incomplete years 1999, 2004")


@pytest.mark.parametrize(
    ("first", "last", "step", "incomplete"),
    [
        ("2001-01-05", "2001-12-31", 10, ()),  # 36 days lost
        ("2001-01-01", "2001-12-31", 10, (2001,)),  # 37 days lost
        ("2001-02-01", "2001-02-28", 1, (2001,)),
        ("2001-01-01", "2001-12-31", 1, (2001,)),
    ],
)
def test_a_year_needs_every_month_and_nine_days_in_ten(first, last, step, incomplete, read):
    lost = set(days(first, last, step)[: 36 if not incomplete else None])
    rows = [(d, -999 if d in lost else x) for d, x in dated(days("2000-01-01", "2003-12-31"))]
    record = read(lines("date,v", *rows), missing=-999, annual_maxima=True)
    assert record.incomplete_years == incomplete and len(record.notes) == len(incomplete)
    assert record.values.tolist() == maxima(rows, sorted({*range(2000, 2004)} - {*incomplete}))


def test_annual_maxima_of_months_and_weeks(read):
    months = dated([date(2001 + n // 12, n % 12 + 1, 1) for n in range(48)])
    months[13] = months[13][0], 55.5
    text = lines("year,month,v", *((d.year, d.month, x) for d, x in months[:23] + months[24:]))
    record = read(text, "v", annual_maxima=True)
    assert record.values.tolist() == maxima(months, [2001, 2003, 2004])
    assert "year 2002; yet 55.5, in row 15, is above every value" in record.notes[0]
    weeks = dated(days("2001-01-01", "2004-06-30", 7))
    record = read(lines("date,v", *weeks), annual_maxima=True)
    assert record.values.tolist() == maxima(weeks, [2001, 2002, 2003])


def test_a_buoys_hours(read):
    when = [datetime(2001, 1, 1) + timedelta(hours=8 * n) for n in range(3 * 1461)]
    # For 50 days of 2002 the gauge gives one reading in three.
    out = lambda t: t.year == 2002 and t.day < 11 and t.month < 6 and t.hour  # noqa: E731
    rows = [(t, 99.0 if out(t) else x) for t, x in dated(when)]
    head = "#YY  MM DD hh mm WDIR   GST", "#yr  mo dy hr mn degT   m/s"
    text = lines(*head, *(f"{t:%Y %m %d %H %M}  120 {x:5.2f}" for t, x in rows))
    short = read(lines(*text.splitlines()[:12]), 7)
    assert (short.spacing, short.dates[3]) == ("hour", date(2001, 1, 2))
    record = read(text, "GST", missing=99, annual_maxima=True)
    assert record.values.tolist() == maxima(rows, [2001, 2003, 2004])
    assert record.notes[0].startswith("left out the incomplete year 2002")


def test_two_stations_in_one_column_are_noticed(read):
    rows = dated([date(2001 + n // 12, n % 12 + 1, 1) for n in range(36)] * 2)
    assert "36 of the rows repeat" in read(lines("date,v", *rows), annual_maxima=True).notes[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (dated("abcd"), "need dates, and none were found"),
        (dated([*days("2001-01-01", "2001-01-05"), "2001-02-30"]), "none is read in row 7"),
        (dated([1990] * 12 + [1991] * 12), "need the months"),
        (dated(days("2001-03-01", "2001-04-30")), "too few complete years: 0.*year 2001"),
        (
            [(d, 99 if d.month == 3 else x) for d, x in dated(days("2001-01-01", "2003-12-31", 7))],
            "every value is 99.*99, in rows 11, .* looks like a code",
        ),
    ],
)
def test_annual_maxima_that_cannot_be_had(rows, message, read):
    with pytest.raises(ValueError, match=f"^site.txt: .*{message}"):
        read(lines("date,v", *rows), "v", annual_maxima=True)


REMARKS = ["#", "# Made-up gauge", *(f"#   {n} ... one of 30 codes, or 2" for n in range(30)), "#"]


@pytest.mark.parametrize("column", ["peak_va", 5])
def test_peaks_by_water_year(column, read):
    table = [
        "agency_cd site_no peak_dt peak_tm peak_va peak_cd gage_ht",
        "5s 15s 10d 6s 8s 33s 8s",
        "ABCD 0123 1889-00-00  9100 2,7",
        "ABCD 0123 1951-03-02  2300  7.10",
        "ABCD 0123 1951-11-28 06:30 4150  9.25",
        "ABCD 0123 1953-04-11  1870  6.40",
    ]
    text = lines(*REMARKS, *(row.replace(" ", "\t") for row in table))
    for reduce in (False, True):
        record = read(text, column, annual_maxima=reduce)
        assert (record.values.tolist(), record.spacing) == ([9100, 2300, 4150, 1870], "year")
    assert (record.rows[0], record.dates[0]) == (36, date(1889, 1, 1))
    assert record.notes == (
        "kept 1 value (row 36) whose peak_cd is not as in the other rows: '2,7'",
    )


@pytest.mark.parametrize("form", ["{},{}", "{}\t{}", "{} {}", "{}    {}", "{1}"])
@pytest.mark.parametrize("space", ["", " "])
def test_graded_values(form, space, read):
    cells = [f"31.5{space}]", 20.5, f"22.5{space})", "///", 19.5, "×", "#", 18.5]
    text = lines(form.format("年", "風速"), *(form.format(*row) for row in enumerate(cells, 1991)))
    record = read(text, "風速", "cp932")
    assert record.values.tolist() == [20.5, 22.5, 19.5, 18.5]
    said = "; ".join(record.notes)
    assert "left out 1 value (row 2), graded ]" in said and "yet 31.5" in said
    assert "kept 1 value (row 4), graded )" in said


@pytest.mark.parametrize("column", ["最大風速", "最大風速(m/s)", 2, None])
def test_a_download_with_labelled_flags(column, read):
    text = lines(
        "ダウンロードした時刻：2021/05/06 07:08:09",
        "",
        ",甲" * 5,
        "年月" + ",最大風速(m/s)" * 5,
        ",,,風向,風向,",
        ",,品質情報,,品質情報,均質番号",
        "2001/1,11.5,8,北,4,1",
        "2001/2,12.5,5,北,8,1",
        "2001/3,9.5,4,南,8,1",
        "2001/4,,1,,1,1",
        "2001/5,13.5,8,西,8,2",
    )
    record = read(text, column, "cp932")
    assert (record.values.tolist(), record.spacing) == ([11.5, 12.5, 13.5], "month")
    expected = ["blank or n/a cell (row 10)", "(row 9), graded ]", "(row 8), graded )", "(row 11)"]
    assert all(part in note for part, note in zip(expected, record.notes, strict=True))


def test_two_stations_side_by_side_keep_their_own_flags(read):
    text = lines(",甲,甲,乙,乙", "年,雪,雪,雪,雪", ",,品質情報,,品質情報", "2001,5,8,6,4")
    text = lines(text, "2002,7,8,8,8", "2003,9,8,10,8", "2004,11,4,12,8")
    assert [read(text, i).values.tolist() for i in (2, 4)] == [[5, 7, 9], [8, 10, 12]]
    with pytest.raises(ValueError, match="set column to 2 or 4"):
        read(text, "雪")


PROSE = [
    "PULL TESTS ON ANCHORS; LOAD, IN KN",
    "NUMBER OF TESTS = 4 (1 TO 4)",
    'SOURCE--"A REPORT, PAGES 3, 4',
    "        MARCH 1990",
    "TO USE--",
    "   SKIP 12",
    "   READ PULL.DAT Y X",
]
BODY = [" 12.5    1", " 14.0    2", " 11.5    2", " 13.0    3"]


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        (["LOAD    LOT", "-----------"], ["load", 1]),
        (["", "LOAD    LOT", " KN      -", "==========="], ["load", 1]),
        (["  Y      X", "PEAK", "LOAD    LOT", "-----------"], ["y", "load", 1]),
        (["", "", "LOAD    LOT"], ["load", 1]),
        (["", "Data:  LOAD    LOT"], ["load", 1]),
        (["", "-----------"], [1]),
    ],
)
def test_a_description_above_the_table(heading, columns, read):
    for column in columns:
        record = read(lines(*PROSE, *heading, *BODY), column)
        assert (record.values.tolist(), record.notes) == ([12.5, 14, 11.5, 13], ())
        assert record.rows[0] == len(PROSE) + len(heading) + 1


def test_figures_in_a_description_are_not_dropped_in_silence(read):
    record = read(lines(*PROSE, "1990 4", "LOAD    LOT", "-------", *BODY), 1)
    assert record.notes == ("took row 8, above the header, for a title",)
    record = read(lines("id,f", "a,1", "b,2", "c,3", "", "x,y", "1,5", "2,6", "3,7"), 2)
    assert record.notes == ("took row 2, above the header, for a title, and the next 2",)


@pytest.mark.parametrize(
    "rows",
    [
        ["f", "---", 1, 2, 3, "f", "---", 4, 5, 6],
        ["f", 1, 2, "oops", "---", 4, 5, 6],
        [*PROSE, "f", "oops", 4, 5, 6],
        [*PROSE, "f", "broken", "---", 4, 5, 6],
        [*PROSE, "f", 3, "oops", 4, 5, 6],
    ],
)
def test_data_are_never_taken_for_a_description(rows, read):
    with pytest.raises(ValueError, match=r"row \d+"):
        read(lines(*rows), "f")


@pytest.mark.parametrize(
    "rows",
    [
        ["id,f", "a,1.5", "b,n/a", "-----", "c,2.5", "d,3.5", "e,4.5"],
        ["Tests", "Report 12", "Lab A", "f", "---", "1,5", "n/a", "2,500", "3,50", "4,5"],
    ],
)
def test_a_gap_among_the_first_rows_is_no_header(rows, read):
    assert read(lines(*rows), "f").values.tolist() == [1.5, 2.5, 3.5, 4.5]


def test_dates_that_a_program_saved_as_plain_numbers(read):
    record = read(lines("date,v", *dated([36526, 36527, 36528])), "v")
    assert (record.dates[0], record.spacing) == (date(2000, 1, 1), "day")
    record = read(lines("year,month,v", "2001.0,11.0,4", "2001.0,12.0,6", "2002.0,1.0,5"), "v")
    assert (record.dates[1], record.spacing) == (date(2001, 12, 1), "month")


def test_flags_in_any_order_and_under_any_japanese_label(read):
    rows = "8,5,0,1", "4,6,0,1", "8,0,1,1", "8,7,0,2"
    record = read(lines("雪 品質情報,雪,雪 現象なし情報,雪 区分", *rows))
    assert record.values.tolist() == [5, 0, 7]
    assert len(record.notes) == 2 and "(row 5) whose 雪 区分" in record.notes[1]


def test_formats_beside_a_blank_column(read):
    text = lines("site,q,note,", "5s,8N,,", "A,5,,", "A,6,,", "A,8,,")
    assert read(text, "q").values.tolist() == [5, 6, 8]


def test_a_single_reading_at_either_end_is_an_incomplete_year(read):
    rows = dated([date(2000 + n // 12, n % 12 + 1, 1) for n in range(11, 49)])
    record = read(lines("date,v", *rows), annual_maxima=True)
    assert record.incomplete_years == (2000, 2004) and len(record.values) == 3


@pytest.mark.parametrize(
    ("cells", "years"),
    [
        (["1/15/85", "1/15/99", "1/15/04"], [1985, 1999, 2004]),
        (["1997/98", "1998-1999", "1999/00"], [1997, 1998, 1999]),
        (["1997/50", "1998/51", "1999/52"], None),
        (["3001-01-05", "3002-01-05", "3003-01-05"], None),
    ],
)
def test_years_that_are_cut_short_or_are_none(cells, years, read):
    found = read(lines("x,v", *dated(cells)), "v").dates
    assert (found and [day.year for day in found]) == years


def test_a_column_is_dates_only_if_most_of_it_is(read):
    cells = [*days("2001-01-01", "2001-01-04"), *"abcd"]
    assert read(lines("x,v", *dated(cells)), "v").spacing is None
    record = read(lines("x,v", *dated(cells[:7])), "v")
    assert (record.spacing, record.dates) == ("day", None)


def test_a_description_above_labelled_rows_and_units(read):
    rows = ["A    north   12.5", "B    south   14.0", "C    north   11.5"]
    text = lines(*PROSE, "BAR  SITE    LOAD", "-    -       KN", "------", *rows)
    assert read(text).values.tolist() == [12.5, 14, 11.5]
    with pytest.raises(ValueError, match="'BAR', 'SITE', 'LOAD'"):
        read(text, 4)


def test_a_first_table_is_not_dropped_for_a_second(read):
    with pytest.raises(ValueError, match="row"):
        read(lines("f", 1, 2, 3, 4, "g", 5, 6, 7), 1)


def test_months_dated_by_their_peaks_are_complete_however_uneven(read):
    when = [date(2001 + n // 12, n % 12 + 1, 28 - 7 * (n % 4)) for n in range(36)]
    rows = dated(when)
    record = read(lines("date,v", *rows), annual_maxima=True)
    assert record.values.tolist() == maxima(rows, [2001, 2002, 2003])
    with pytest.raises(ValueError, match="too few complete years"):
        read(lines("date,v", *dated(days("2001-03-01", "2001-03-20"))), annual_maxima=True)


def test_a_month_that_looks_like_a_winter_is_a_month(read):
    record = read(lines("x,v", *dated(["2000/01", "2000/02", "2011/12"])), "v")
    assert record.dates == (date(2000, 1, 1), date(2000, 2, 1), date(2011, 12, 1))


def test_a_low_code_is_judged_by_ratios(read):
    assert not read(lines("v", 500, 3000, 40000, 99)).suspect_codes


@pytest.mark.parametrize("remarks", [[], REMARKS])
def test_a_header_may_be_the_last_remark(remarks, read):
    assert read(lines(*remarks, "# id f", "1 5", "2 7", "3 6"), "f").values.tolist() == [5, 7, 6]
    assert read(lines("# f", "MPa", 5, 7, 6), "f").values.tolist() == [5, 7, 6]


def test_two_rows_of_data_are_never_part_of_a_description(read):
    with pytest.raises(ValueError, match="row"):
        read(lines(*PROSE, "f", 1, 2, "oops", "---", 4, 5, 6), "f")
