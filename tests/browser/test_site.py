"""The site as a reader finds their way about it."""

from functools import cache
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest
from browser.drawing import read_curve
from bs4 import BeautifulSoup, SoupStrainer
from playwright.sync_api import expect


@pytest.fixture
def welcome(address):
    return f"{address}chapters/welcome.html"


def test_the_keyboard_moves_the_welcome_explorer_to_the_curve_python_gives(welcome, visit):
    import lifeest as le

    with visit(welcome) as page:
        weight, failures = page.get_by_role("slider").all()[:2]
        weight.press("Home")
        weight.press("ArrowRight")
        page.keyboard.press("Tab")
        expect(failures).to_be_focused()
        page.keyboard.press("End")
        w = float(weight.get_attribute("aria-valuetext"))
        r = int(failures.get_attribute("aria-valuetext"))
        [(mean, error)] = read_curve(page.locator(".lifeest-panel > svg").first, xlog=True)

    def blend(test):
        return w * test.total_time / test.failures + (1 - w) * 1000

    risk = le.exact_risk(blend, le.Exponential(rate=1 / mean), le.TypeII(r, r), "mean").risk
    assert (w, r) == (0.2, 20)
    assert error == pytest.approx(100 * np.sqrt(risk) / mean, abs=0.3)


def test_a_tap_moves_a_slider(welcome, visit):
    with visit(welcome, width=375, has_touch=True, is_mobile=True) as page:
        before = page.locator(".lifeest-readout").first.inner_text()
        page.get_by_role("slider").first.tap(position={"x": 10, "y": 14})
        readout = page.locator(".lifeest-readout").first
        expect(readout).not_to_have_text(before)
        expect(page.locator(".lifeest-figure [aria-live]").first).to_have_text(readout.inner_text())


def test_a_picture_stands_in_without_scripts_and_in_print(welcome, visit):
    with visit(welcome, java_script_enabled=False) as page:
        expect(page.locator(".lifeest-figure img").first).to_be_visible()
    with visit(welcome) as page:
        picture = page.locator(".lifeest-figure img").first
        expect(picture).to_be_hidden()
        page.emulate_media(media="print")
        expect(picture).to_be_visible()
        expect(page.locator(".lifeest-drawing").first).to_be_hidden()


def test_the_phone_menu_leads_to_a_chapter(welcome, visit):
    with visit(welcome, width=375) as page:
        page.locator("button.primary-toggle:visible").first.click()
        link = page.locator(".bd-docs-nav li:not(.current) > a:visible").first
        target = link.get_attribute("href")
        link.click()
        page.wait_for_url(f"**/{target}")
        assert page.faults == []


def test_search_finds_a_page(welcome, visit):
    with visit(welcome) as page:
        page.locator(".search-button__button:visible").first.click()
        page.keyboard.type("censored")
        page.keyboard.press("Enter")
        page.wait_for_url("**/search.html?*")
        page.locator("ul.search a").first.click()
        expect(page.locator("article.bd-article")).to_contain_text("censor", ignore_case=True)


def test_the_site_works_opened_from_disk(site, visit):
    with visit((site / "chapters" / "welcome.html").as_uri()) as page:
        before = page.locator(".lifeest-readout").first.inner_text()
        page.get_by_role("slider").first.press("End")
        assert page.locator(".lifeest-readout").first.inner_text() != before
        assert page.locator("mjx-container").count() > 0
        assert page.faults == []
        page.goto((site / "index.html").as_uri(), wait_until="commit")
        page.wait_for_url("**/chapters/welcome.html")


def test_internal_links_resolve(site):
    @cache
    def tags(path):
        wanted = SoupStrainer("body")
        return BeautifulSoup(path.read_bytes(), "html.parser", parse_only=wanted).find_all(True)

    @cache
    def anchors(path):
        return {"", *(tag.get("id") for tag in tags(path))}

    broken, followed = [], 0
    for source in site.glob("chapters/*.html"):
        for link in (urlsplit(tag["href"]) for tag in tags(source) if tag.get("href")):
            if link.scheme:
                continue
            target = (source.parent / unquote(link.path)).resolve() if link.path else source
            found = target.is_file() and target.is_relative_to(site)
            if not found or (link.fragment and unquote(link.fragment) not in anchors(target)):
                broken.append((source.name, link.geturl()))
            followed += 1
    assert followed > 0
    assert broken == []
