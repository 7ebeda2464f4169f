"""The page of a walk, in headless Chromium."""

import re
import shutil

import pytest
from support import BEALE, ROOT

import simplexjit as sj
from simplexjit.cli import main

HOSTILE = ["<script>window.hit=1</script>", r"$\input{x}_%^~&#", '"><img src=//a.invalid>', "d"]
WORKSHOP = sj.read(ROOT / "examples" / "workshop.lp")


@pytest.fixture(scope="module")
def browser():
    if (path := shutil.which("chromium") or shutil.which("chromium-browser")) is None:
        pytest.skip("Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=["--disable-quic"])


def opened(browser, path):
    page, requests, errors = browser.new_page(), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))
    page.goto(path.as_uri())
    assert requests == [path.as_uri()] and not errors
    return page


def test_the_slider_changes_the_tableau_and_the_picture(browser, tmp_path):
    assert (
        main(["steps", str(ROOT / "examples/workshop.lp"), "--html", str(tmp_path / "a.html")]) == 0
    )
    page, seen = opened(browser, tmp_path / "a.html"), []
    for at in range(4):
        page.locator("input.pivot").fill(str(at))
        seen.append(
            (page.locator("[data-frame]:visible").inner_text(), page.locator("svg").screenshot())
        )
    assert all(len(set(each)) == 4 for each in zip(*seen, strict=True))
    assert "Pivot 3" in seen[2][0] and "only optimum" in seen[3][0]


def test_three_variables_can_be_turned(browser, tmp_path):
    problem = sj.Problem(
        [5, 4, 3], [[2, 3, 1], [4, 1, 2], [3, 4, 2]], None, [5, 11, 8], maximize=True
    )
    sj.steps(problem).to_html(tmp_path / "a.html")
    page = opened(browser, tmp_path / "a.html")
    before = page.locator("svg:visible").screenshot()
    page.locator("input.turn").fill("3")
    assert page.locator("svg:visible").screenshot() != before


def test_names_stay_text(browser, tmp_path):
    problem = WORKSHOP.replace(row_names=HOSTILE, col_names=HOSTILE[:2], name=HOSTILE[0])
    sj.steps(problem, form="dictionary").to_html(tmp_path / "a.html")
    page = opened(browser, tmp_path / "a.html")
    assert page.evaluate("[window.hit, document.scripts.length, document.images.length]") == [
        None,
        1,
        0,
    ]
    for name in HOSTILE:
        assert name in page.inner_text("body") and name in page.text_content("svg")


def test_names_stay_text_in_latex():
    problem = WORKSHOP.replace(row_names=HOSTILE)
    for text in problem.latex(), sj.steps(problem, form="slack").latex():
        assert "<script" not in text and r"\input" not in text
        assert r"\${\backslash}\text{input}\{\text{x}\}\_\%{\wedge}{\sim}\&\#" in text


def test_a_cycle_has_one_round_of_frames_and_no_picture():
    html = sj.steps(BEALE)._repr_html_()
    assert html.count("<div data-frame") == 7 and "<svg" not in html


def test_the_picture_shows_the_allowed_side_and_a_segment():
    axes = sj.steps(sj.Problem([1, 0], [[1, 1]], 2, 2)).plot().axes[0]
    assert sorted(axes.lines[0].get_xydata().round(9).tolist()) == [[0, 2], [2, 0]]
    axes = sj.steps(sj.Problem([1, 1], [[1, 2]], 4, None, None, None)).plot().axes[0]
    [band] = [patch for patch in axes.patches if patch.get_label() == "allowed side"]
    levels = band.get_xy() @ [1, 2]
    assert levels.min() == pytest.approx(4) and levels.max() > 4


def test_the_page_has_room_for_the_third_label_from_every_side():
    A, names = [[1, 1, 2], [2, 0, 3], [2, 1, 3]], ["bread", "rolls", "cakes"]
    walk = sj.steps(sj.Problem([3, 2, 4], A, None, [4, 5, 7], maximize=True, col_names=names))
    places = re.findall(r'<text[^>]* x="(-?\d+)[^>]*>cakes<', walk._repr_html_())
    assert len(places) == 8 and min(map(int, places)) >= 15  # a browser's font may be larger
