"""The page to explore, in a browser. test_printed_conditions.py reads its tables."""

import itertools
import re

import lxml.html
import numpy as np
import pytest
from reference import SHARED, chain
from reporting.browser import CHROMIUM, Browser
from reporting.reading import direction, formula
from reporting.reading_pages import HOSTILE, HOSTILE_NAMES, HOSTILE_TITLE, Html, html_text
from reporting.truth import DRAWS, SAMPLING_ERROR, WEB, check_exactly_when

import loopanalysis as la


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("needs Chromium")
    opened = Browser(tmp_path_factory.mktemp("profile"))
    yield opened
    opened.close()


@pytest.fixture(scope="module")
def web(tmp_path_factory):
    return la.report(la.parse(WEB.text), tmp_path_factory.mktemp("web") / "r.html", draws=DRAWS)


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    return la.report(la.parse(HOSTILE), tmp_path_factory.mktemp("hostile") / "r.html", draws=200)


def cell(i, j):
    return f"#explorer tbody tr:nth-child({i + 1}) > :nth-child({j + 2})"


def head(j):
    return f"#explorer thead tr > :nth-child({j + 2})"


def detail(browser):
    return html_text(lxml.html.fromstring(*browser.each("#detail", "e.outerHTML")))


def assert_quiet(browser, path):
    assert browser.reported("Log.entryAdded", "Runtime.exceptionThrown", "Runtime.consoleAPICalled") == []
    asked = {event["request"]["url"] for event in browser.reported("Network.requestWillBeSent")}
    assert asked - {"data:,"} == {path.as_uri()}


def test_each_cell_gives_its_grade_share_condition_and_paths(browser, web):
    browser.open(web)
    systems, conditions, lit = WEB.wide.stable, 0, 0
    for (i, of), (j, to) in itertools.product(enumerate(WEB.rows), enumerate([*WEB.columns, *WEB.presses])):
        browser.value(f"document.querySelector({cell(i, j)!r}).click()")
        said, signs = detail(browser), np.sign(systems.response(of, to))
        assert re.match(rf"The response of {of} to (a press on )?{to}", said)
        if proved := re.search(r"It (rises|falls|does not change)\. That is proved", said):
            assert set(signs) == {direction(proved[1])}
        else:
            shares = [
                float(share) / 100
                for share in re.search(r"rises in (.*?)% and falls in (.*?)%", said).groups()
            ]
            drawn = WEB.uniform.stable.response(of, to)
            assert shares == pytest.approx([(drawn > 0).mean(), (drawn < 0).mean()], abs=SAMPLING_ERROR)
            verb, written = re.search(r"it (\w+) when C\d+ holds.*?C\d+: (.*?) ?\.", said).groups()
            check_exactly_when([formula(written)], systems.values, signs == direction(verb))
            conditions += 1
        links = set()
        for text in browser.each("#detail button"):
            names = re.findall(r"[A-Z]\w+", text)
            sign = WEB.sign_of(names) * np.sign(WEB.press(to)[WEB.columns.index(names[0])])
            assert (text[0], names[-1]) == ("+" if sign > 0 else "−", of)
            inner = [WEB.names.index(name) for name in names if name in WEB.names]
            links |= {
                (f"{a} {b}", f"band {'plus' if sign > 0 else 'minus'}") for a, b in itertools.pairwise(inner)
            }
        assert set(map(tuple, browser.each(".band", "[e.dataset.link, e.getAttribute('class')]"))) == links
        lit += len(links)
    assert conditions > 20 and lit > 50
    assert_quiet(browser, web)


def test_a_press_shows_what_rises_and_falls_in_the_digraph(browser, web):
    browser.open(web)
    seen = set()
    for j, to in enumerate([*WEB.columns, *WEB.presses]):
        browser.click(head(j))
        for node, badge in browser.each(".badge", "[e.dataset.of, e.textContent]"):
            seen.add(badge)
            if badge in "+−":
                of = WEB.names[int(node.split()[1])]
                assert set(np.sign(WEB.wide.stable.response(of, to))) == {1 if badge == "+" else -1}
    assert seen >= {"+", "−", "?"}


def test_the_keyboard_and_the_search(browser, web):
    browser.open(web)
    browser.click(cell(0, 0))
    browser.press("ArrowDown", "ArrowRight", "ArrowRight")
    assert detail(browser).startswith("The response of Urchin to a press on Otter")
    browser.press("ArrowUp", "ArrowUp")
    assert detail(browser).startswith("Under a press on Otter")
    browser.click("#search")
    browser.send("Input.insertText", text="fIsH")
    assert browser.each("#explorer tbody tr:not(.unmatched) th") == ["4\xa0Fish"]
    browser.press("Enter")
    assert detail(browser).startswith("Under a press on Fish")
    assert_quiet(browser, web)


def test_a_phone_needs_no_sideways_scrolling(browser, web):
    browser.open(web, 360, 700)
    browser.click(cell(4, 4))
    assert browser.value("document.documentElement.scrollWidth") <= 360


def test_print_keeps_every_column_of_a_wide_table(browser, tmp_path):
    browser.open(la.report(la.Model.from_matrix(chain(45)), tmp_path / "r.html", sections="signs", draws=200))
    browser.value("dispatchEvent(new Event('beforeprint'))")
    browser.send("Emulation.setEmulatedMedia", media="print")
    shown = browser.each("#explorer table", "[e.offsetWidth, e.rows[0].cells.length - 1]")
    browser.send("Emulation.setEmulatedMedia", media="")
    assert sum(columns for width, columns in shown if width) == 45
    assert max(width for width, _ in shown) < 700


def test_names_and_titles_stay_text(hostile):
    page = Html(hostile)
    assert page.table("The sign of each row").labels == HOSTILE_NAMES
    assert page.root.findtext(".//title") == page.root.findtext(".//h1") == HOSTILE_TITLE
    assert len(page.root.xpath("//script")) == 2
    assert page.root.xpath("//img | //*[@onerror or @src] | //a[not(starts-with(@href, '#'))]") == []


def test_names_stay_text_when_they_are_chosen(browser, hostile):
    browser.open(hostile)
    for k, name in enumerate(HOSTILE_NAMES):
        for chosen in (cell(k, 0), head(k)):
            browser.click(chosen)
            assert name in browser.each("#detail h3")[0]
    assert browser.each("img") == []
    assert_quiet(browser, hostile)


def test_a_condition_that_is_too_long_is_still_named(tmp_path):
    page = la.report(la.parse(WEB.text), tmp_path / "r.html", sections="signs", draws=200, max_terms=2)
    assert re.search(r"C\d+:.{,8} a sum of 3 terms is positive", page.read_text(encoding="utf-8"))


@pytest.mark.slow
@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the field models")
def test_the_largest_field_model_can_be_mailed(tmp_path):
    model = la.load(SHARED / "field-models" / "dia" / "summer-flounder.dia", self_limit=True)
    assert la.report(model, tmp_path / "r.html").stat().st_size < 5e6


def test_a_cell_says_that_draws_without_its_link_give_no_change(browser, tmp_path):
    browser.open(la.report(la.parse("A --> B\nself-limit: all"), tmp_path / "r.html", draws=200))
    said = []
    for i in range(2):
        browser.value(f"document.querySelector({cell(i, 0)!r}).click()")
        said.append("In the rest it does not change." in detail(browser))
    assert said == [False, True]  # A always rises under its own press, and B only where the link is drawn
