"""The report in a real Chromium."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_wine

from matr.cli.main import main

NAMES = [
    "</script><script>alert(1)</script>",
    "<img src=x onerror=alert(2)>",
    "<!--",
    "Zoë",
    "東京",
    "w" * 400,
]


@pytest.fixture(scope="module")
def folders(browser, tmp_path_factory):
    root = tmp_path_factory.mktemp("reports")
    novel = nx.les_miserables_graph()
    novel = nx.relabel_nodes(
        novel, dict(zip(["Valjean", "Marius", "Fantine", "Myriel", "Cosette", "Javert"], NAMES, strict=True))
    )
    nx.to_pandas_edgelist(novel).to_csv(root / "network.csv", index=False)
    wines = load_wine(as_frame=True).frame.rename(columns={"proline": NAMES[1], "alcohol": NAMES[5]})
    wines.to_csv(root / "table.csv", index_label="id")
    names = [f"<{row}>" + "é" * 200 for row in range(14_000)]
    pd.DataFrame({"id": names, "x": np.arange(14_000) % 3 * 9.0}).to_csv(root / "large.csv", index=False)
    for name, command in ("network", "graph"), ("table", "points"), ("large", "points"):
        assert main([command, str(root / f"{name}.csv"), "--out", str(root / name)]) == 0
    return root


@pytest.fixture
def opened(tab, folders):
    def open_report(name):
        tab.goto((folders / name / "report.html").as_uri())
        return tab

    return open_report


def look_up(page, text):
    page.get_by_label("Look up a").fill(text)
    return [row.locator("td").all_text_contents() for row in page.locator("#found tbody tr").all()]


@pytest.mark.parametrize("name", ["network", "table", "large"])
def test_six_sections_that_fit_a_phone_and_a_sheet_of_paper(opened, name):
    page = opened(name)
    sections = page.eval_on_selector_all("section", "all => all.map(section => section.id)")
    assert sections == ["answer", "picture", "clusters", "levels", "items", "method"]
    widths = page.eval_on_selector_all("img", "all => all.map(image => image.naturalWidth)")
    assert widths and min(widths) > 0 and page.locator("img:not(figure > img)").count() == 0
    look_up(page, "w" if name == "network" else "1")
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.emulate_media(media="print")
    page.set_viewport_size({"width": 680, "height": 1000})  # A4 within its margins
    assert page.evaluate("document.documentElement.scrollWidth") == 680 and page.locator("#query").is_hidden()


def test_the_look_up_gives_what_levels_csv_has(opened, folders):
    page, levels = opened("network"), pd.read_csv(folders / "network/levels.csv", index_col="id")
    for name in [*NAMES[:5], "Child1"]:
        shown, *numbers = look_up(page, name)[0]
        assert shown == name and list(map(float, numbers)) == pytest.approx(
            list(levels.loc[name]), abs=0.0051
        )
    assert look_up(page, " ZOE")[0][0] == "Zoë"
    assert [row[0] for row in look_up(page, "thenardier")] == ["Thenardier", "MmeThenardier"]
    assert look_up(page, "nobody") == [] and page.get_by_role("status").inner_text() == "No match."


def test_a_clusters_members_can_be_listed(opened, folders):
    page, labels = opened("table"), pd.read_csv(folders / "table/labels.csv")
    page.locator("#cluster-1").get_by_role("link", name="List its rows").click()
    listed = page.locator("#found td:first-child")
    assert sorted(map(int, listed.all_inner_texts())) == list(labels.id[labels.cluster == 1])
    page.get_by_label("only in cluster").fill("0")
    assert listed.count() == 10
    page.get_by_role("button", name="Show more").click()
    assert listed.count() == (labels.cluster == 0).sum()


def test_users_names_stay_text(opened):
    assert set(NAMES[:5]) <= set(opened("network").locator(".name").all_inner_texts())
    assert NAMES[1] in opened("table").locator(".traits b").all_inner_texts()


def test_a_large_input_stays_small_and_points_to_the_csv(opened, folders):
    assert (folders / "large/report.html").stat().st_size < 5e6 < (folders / "large.csv").stat().st_size
    page = opened("large")
    assert len(look_up(page, "<7>")) == 1 and look_up(page, "<13999>") == []
    assert "levels.csv" in page.get_by_role("status").inner_text()
    assert "of the 14,000 rows" in page.locator("#items .aside").inner_text()
