import numpy as np
import pandas as pd
import pytest

from matr.io import read_points

N = 120
RNG = np.random.default_rng(0)
WIDTH = RNG.normal(50, 5, N).round(2)


def read(tmp_path, table, **options):
    text = table if isinstance(table, str) else pd.DataFrame(table).to_csv(index=False)
    (tmp_path / "table.csv").write_text(text)
    return read_points(tmp_path / "table.csv", **options)


def kinds(points):
    return {column.name: column.kind for column in points.all_columns}


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("age", RNG.integers(18, 90, N), "measurement"),
        ("salary", RNG.integers(20_000, 99_000, N), "measurement"),
        ("index", RNG.random(N), "measurement"),
        ("NO", RNG.integers(20, 60, N), "measurement"),
        ("rank", RNG.permutation(N), "measurement"),
        ("phone calls", RNG.poisson(8, N), "count"),
        ("children", RNG.poisson(0.8, N), "count"),
        ("stars", RNG.integers(1, 11, N) / 2, "ordinal"),
        ("key", RNG.integers(1, 8, N), "ordinal"),
        ("member", RNG.integers(2, size=N), "flag"),
        ("member", RNG.choice(["Yes", "yes", "No"], N), "flag"),
        ("plan", RNG.choice(["basic", "plus", "pro"], N), "category"),
        ("region", RNG.integers(1, 6, N), "category"),
        ("x", RNG.permutation(N) + 700, "identifier"),
        ("x", [f"{code:05}" for code in RNG.integers(20_000, size=N)], "identifier"),
        ("x", RNG.integers(2 * 10**9, 10**10, N), "identifier"),
        ("Customer", RNG.integers(10**5, 10**6, N), "identifier"),
        ("Acct #", RNG.integers(10**6, size=N), "identifier"),
        ("Billing postcode", RNG.choice([10115, 80331, 20095], N), "identifier"),
        ("Tel.", [f"+44 20 {number}" for number in RNG.integers(10**7, 10**8, N)], "identifier"),
        ("Year", RNG.integers(1990, 2020, N), "date"),
        ("when", [f"2021-Q{quarter}" for quarter in RNG.integers(1, 5, N)], "date"),
        ("remark", [f"said it {at} times" for at in range(N)], "text"),
    ],
)
def test_the_kind_of_a_column(tmp_path, name, values, kind):
    assert kinds(read(tmp_path, {"width": WIDTH, name: values}))[name] == kind


def test_a_latitude_needs_its_longitude_and_both_are_in_degrees(tmp_path):
    table = {"pickup_lat": WIDTH, "pickup_lng": -WIDTH, "lat": WIDTH, "long": 100 * WIDTH}
    assert list(kinds(read(tmp_path, table)).values()) == ["coordinate"] * 2 + ["measurement"] * 2


def test_types_override_what_is_detected(tmp_path):
    table = {
        "zip": RNG.integers(10**4, 10**5, N),
        "floor": RNG.integers(5, size=N),
        "width": WIDTH,
        "tag": "a",
    }
    points = read(tmp_path, table, types={"zip": "measurement", "floor": "category", "width": "text"})
    assert points.columns == ["zip"] and list(points.categories) == ["floor", "tag"]
    for types, message in ({"zip": "number"}, "the kinds are"), ({"tag": "count"}, "does not hold numbers"):
        with pytest.raises(ValueError, match=message):
            read(tmp_path, table, types=types)


def test_a_column_that_tells_the_rows_apart_gives_the_ids(tmp_path):
    names = [f"Shop {chr(65 + at // 26)}{chr(97 + at % 26)}" for at in range(N)]
    assert list(read(tmp_path, {"who": names, "chain_id": 7, "width": WIDTH}).ids) == names
    assert list(read(tmp_path, {"index": WIDTH, "depth": WIDTH}).ids) == list(range(N))


@pytest.mark.parametrize(
    ("values", "code", "is_code"),
    [
        (RNG.integers(1, 6, N), 99, True),
        (RNG.integers(1, 6, N), 9, True),
        (RNG.integers(1, 6, N), -1, True),
        (WIDTH, -999, True),
        (WIDTH, 999.9, True),
        (RNG.integers(18, 90, N), 99, False),
        (RNG.integers(3, size=N), -1, False),
        (RNG.integers(-20, 20, N), -9, False),
        (RNG.poisson(2, N), 9, False),
    ],
)
def test_a_code_for_missing_lies_apart_from_the_values(tmp_path, values, code, is_code):
    table = {"width": WIDTH, "x": np.where(np.arange(N) % 20 == 7, code, values)}
    points = read(tmp_path, table)
    assert np.isnan(points.X).sum() == 6 * is_code and bool(points.warnings) == is_code
    assert not np.isnan(read(tmp_path, table, missing=[]).X).any()


def test_missing_values_in_words_and_as_declared(tmp_path):
    text = "a,b,c\n1.5,..,x\nn.a.,3,y\n\\N,7,x\n2.5,refused,y\n4.5,5,0\n5.5,6,x\n"
    with pytest.raises(ValueError, match="'refused' in column 'b'.*--missing"):
        read(tmp_path, text)
    points = read(tmp_path, text, missing=["refused", 7, 0])
    assert np.isnan(points.X).tolist() == [[0, 1], [1, 0], [1, 1], [0, 1], [0, 0], [0, 0]]
    assert points.categories["c"].tolist() == ["x", "y", "x", "y", "", "x"]


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ('a,b,c\nHow old?,"On a scale of 1,2 or 3?",Why?\n', ["a", "b", "c"]),
        ('a,b,c\nAge,Score,Size\n"{""ImportId"":""1""}",x,y\n', ["a", "b", "c"]),
        ("Age,Rate these,\nResponse,Price,Taste\n", ["Age", "Rate these: Price", "Rate these: Taste"]),
        ("% cover,b,c\n", ["% cover", "b", "c"]),
        ("# exported in May, by hand\n# a,b,c\n", ["a", "b", "c"]),
    ],
)
def test_headers(tmp_path, header, names):
    points = read(tmp_path, header + "".join(f"{at}.5,{at % 3},{at % 4}\n" for at in range(9)))
    assert points.columns == names and points.X.shape == (9, 3)


@pytest.mark.parametrize(
    ("first", "line", "is_kept"), [("item {}", "# 7,1,2", True), ("{}.5", "# 7.5,1,2", False)]
)
def test_a_marked_line_with_the_tables_shape(tmp_path, first, line, is_kept):
    rows = [f"{first.format(at)},{at % 3},{at % 4}" for at in range(6)]
    text = "\n".join(["x,y,z", *rows[:3], "# checked, and found right, twice", line, *rows[3:]])
    points = read(tmp_path, text)
    (warning,) = points.warnings
    assert len(points.ids) == 6 + is_kept and "line 6" in warning
    assert ("--comments" if is_kept else "--no-comments") in warning
    for comments in True, False:
        settled = read(tmp_path, text, comments=comments)
        assert len(settled.ids) == 7 - comments and not settled.warnings


@pytest.mark.parametrize("options", [("1", "2", "3"), ("Email", "Phone", "Post")])
def test_ticked_options_become_flags(tmp_path, options):
    ticks = RNG.random((N, 3)) < 0.5
    ticks[:, 0] |= ~ticks.any(axis=1)
    points = read(tmp_path, {"uses": [",".join(np.array(options)[row]) for row in ticks], "width": WIDTH})
    assert points.columns[:3] == [f"uses: {option}" for option in options]
    assert np.array_equal(points.X[:, :3], ticks)


def test_decimal_commas_in_quotes_stay_numbers(tmp_path):
    for values in WIDTH, RNG.integers(2, 9, N) / 2:
        table = {"x": [f"{value:g}".replace(".", ",") for value in values], "y": 1}
        assert np.array_equal(read(tmp_path, table).X[:, 0], values)


def test_letter_case(tmp_path):
    points = read(
        tmp_path, {"plan": ["Basic", "basic", "basic", "PRO"] * 5, "gene": ["AA", "Aa", "aa", "AA"] * 5}
    )
    assert set(points.categories["plan"]) == {"basic", "PRO"} and len(set(points.categories["gene"])) == 3
    assert "'gene'" in points.warnings[0]


def test_sheets(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        for name, n_rows in ("About", 2), ("2023", 60), ("2024", 70):
            pd.DataFrame({"width": WIDTH[:n_rows]}).to_excel(book, sheet_name=name, index=False)
    usual, named = read_points(path), read_points(path, sheet="2024")
    assert len(usual.ids) == 60 and "--sheet" in usual.warnings[0]
    assert len(named.ids) == 70 and not named.warnings
    with pytest.raises(ValueError, match="no sheet '2025', only 'About', '2023', '2024'"):
        read_points(path, sheet="2025")


@pytest.mark.parametrize("codes", [(8, 9), (7, 9)])
def test_two_codes_after_a_scale(tmp_path, codes):
    answers = np.r_[np.tile([1, 2, 3, 4, 5], 20), np.tile(codes, 5)]
    assert np.isnan(read(tmp_path, {"q1": answers, "q2": answers[::-1]}).X).sum() == 20


def test_many_ticked_options_of_which_none_stands_alone(tmp_path):
    options = np.array(["Email", "Phone", "Post", "App", "Web", "Shop"])
    ticked = [";".join(options[RNG.permutation(6) < 2 + at % 3]) for at in range(N)]
    places = RNG.choice(["Austin, TX", "Dallas, TX", "Fresno, CA"], N)
    points = read(tmp_path, {"by": ticked, "place": places})
    assert points.X.sum(axis=1).tolist() == [2, 3, 4] * 40 and list(points.categories) == ["place"]


@pytest.mark.parametrize("times", [range(2010, 2018), [f"{year}/{year + 1}" for year in range(10, 18)]])
def test_a_panel_is_told_by_its_values(tmp_path, times):
    table = {"land": np.repeat(list("abcdefghijklmno"), 8), "FY": [*times] * 15, "width": WIDTH}
    points = read(tmp_path, table)
    assert list(kinds(points).values()) == ["identifier", "date", "measurement"] and "land" in points.subjects


def test_what_spreadsheets_put_round_a_table(tmp_path):
    rows = "".join(f"{'#N/A' if at == 3 else at % 4},{at}.5\n" for at in range(8))
    points = read(tmp_path, f"# of orders,spend\n{rows}")
    assert points.columns == ["# of orders", "spend"] and len(points.ids) == 8
    rows = "".join(f"shop {at},{at}.5,{at % 3}\n" for at in range(8))
    points = read(tmp_path, f"Who,Money,\nshop,spend,tip\n{rows}Total,32,7\nAverage,4,1\nSource: tills,,\n")
    assert points.columns == ["Money: spend", "Money: tip"] and len(points.ids) == 8
