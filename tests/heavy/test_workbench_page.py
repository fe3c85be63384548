"""The workbench in a real browser. It needs Playwright, and `chromium` on the path."""

import shutil
from contextlib import ExitStack
from threading import Thread

import pytest
from playwright.sync_api import expect, sync_playwright

import stringgrammar
from stringgrammar.read.bundled import DATA
from stringgrammar.workbench.server import listening
from stringgrammar.workbench.watching import Watcher

MARKUP = "<img/src=x/onerror=alert(1)>"
expect.set_options(timeout=20_000)


@pytest.fixture(scope="module")
def browser():
    assert shutil.which("chromium"), "install Chromium, as with 'apt-get install chromium'"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def salkoff(tmp_path):
    for name in ("salkoff.sg", "salkoff.txt"):
        shutil.copy(DATA / name, tmp_path)
    return tmp_path / "salkoff.sg"


@pytest.fixture
def visit(browser):
    """Serve a grammar and open its page, which must raise no error and ask nothing of another server."""
    faults = []
    with ExitStack() as stack:

        def visit(grammar, width=1200):
            watcher = Watcher(grammar)
            server = listening(watcher, 0)
            stack.enter_context(watcher.following())
            Thread(target=server.serve_forever, daemon=True).start()
            stack.callback(server.shutdown)
            address = f"http://127.0.0.1:{server.port}/"
            page = browser.new_page(viewport={"width": width, "height": 700})
            stack.callback(page.close)
            page.on("pageerror", lambda error: faults.append(error))
            page.on("console", lambda message: "Policy" in message.text and faults.append(message.text))
            page.on("request", lambda request: address not in request.url and faults.append(request.url))
            page.goto(address)
            return page

        yield visit
    assert faults == []


def parse(page, sentence):
    page.get_by_label("Sentence").fill(sentence)
    page.keyboard.press("Enter")


def go(page, view):
    page.get_by_role("navigation").get_by_role("link", name=view).press("Enter")


def test_try_by_keyboard(visit):
    page = visit("salkoff")
    sentence = page.get_by_label("Sentence")
    expect(sentence).to_be_focused()
    page.keyboard.type("he ag")
    expect(page.locator("#next button")).to_have_text(["agrees"])
    for key in ("ArrowDown", "Enter", "Enter"):
        page.keyboard.press(key)
    expect(sentence).to_have_value("he agrees ")
    expect(page.locator(".tree text.word")).to_have_text(["he", "agrees"])
    expect(page.locator(".decomposition")).to_contain_text("1. SENTENCE")
    parse(page, "the boys eats the meat")
    expect(page.locator(".violation").first).to_contain_text("plural_subject")
    expect(page.locator(".verdict mark")).to_have_text(["boys", "eats"])
    page.get_by_role("button", name="Generate").press("Enter")
    page.locator(".samples button").first.press("Enter")
    expect(page.locator("#result .verdict")).to_contain_text("Accepted")


def test_the_page_follows_saves(visit, salkoff):
    text = salkoff.read_text()
    page = visit(salkoff)
    parse(page, "the cat agrees")
    expect(page.locator("#result")).to_contain_text("Unknown word")
    salkoff.write_text(text + "words N singular: cat\n")
    expect(page.locator("#result")).to_contain_text("Accepted")
    salkoff.write_text(text + "X = )\n")
    expect(page.get_by_role("alert")).to_contain_text("^")
    parse(page, "a cat agrees")
    expect(page.locator(".tree text.word")).to_have_text(["a", "cat", "agrees"])
    salkoff.write_text(text)
    expect(page.locator("#fault")).to_be_empty()


def test_browse(visit):
    page = visit("salkoff")
    go(page, "Browse")
    page.locator("#family .options").get_by_role("link", name="ASSERTION").click()
    page.locator(".chosen").get_by_role("link", name="SUBJECT_plural").first.click()
    expect(page.locator(".source h3")).to_have_text("SUBJECT")
    expect(page.locator(".chosen")).to_contain_text("plural_subject")
    expect(page.locator(".chosen")).to_be_focused()
    page.go_back()
    expect(page.locator(".source h3")).to_have_text("ASSERTION")
    page.get_by_role("button", name="2 more").click()
    expect(page.locator(".chosen li")).to_have_count(8)
    page.get_by_label("Search by name or word").fill("meat")
    page.locator("#matches li", has_text="has the word").first.get_by_role("link").click()
    expect(page.locator(".chosen")).to_contain_text("meat")


def test_cost_and_export(visit, salkoff):
    page = visit(salkoff)
    go(page, "Cost")
    expect(page.locator("#figures")).to_contain_text("After a save")
    page.get_by_label("Find in restrictions").fill("plural_s")
    expect(page.get_by_role("checkbox")).to_have_count(1)
    page.get_by_label("plural_subject").press("Space")
    expect(page.locator("#suite")).to_contain_text("accepted, but it is bad: the boys eats the meat")
    expect(page.locator("#saving .change.good").first).to_be_visible()
    before = stringgrammar.eliminate(stringgrammar.load(salkoff)).stages[-1].strings
    salkoff.write_text(salkoff.read_text().replace("restriction article_number", "#"))
    saved = before - stringgrammar.eliminate(stringgrammar.load(salkoff)).stages[-1].strings
    expect(page.locator(".figure .change").first).to_have_text(f"−{saved}")
    page.get_by_role("button", name="Compare with").click()
    expect(page.locator("#tables")).to_contain_text("growth factor")

    go(page, "Export")
    page.get_by_label("Target").select_option("jsgf")
    expect(page.locator("#exported .error")).to_contain_text("limit")
    page.get_by_label("Limit").fill("0")
    page.keyboard.press("Tab")
    expect(page.locator("#exported .warning").first).to_contain_text("subset")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert download.value.suggested_filename == "salkoff.jsgf"
    expected = stringgrammar.export(stringgrammar.load(salkoff), "jsgf", limit=0)
    assert download.value.path().read_text(encoding="utf-8") == expected


def test_markup_stays_text_and_fits_a_narrow_window(visit, tmp_path):
    def shows(selector):
        expect(page.locator(selector).first).to_contain_text(MARKUP)
        expect(page.locator("main img, b")).to_have_count(0)
        assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")

    grammar = tmp_path / "<b>.sg"
    grammar.write_text(f'start S\ncategory N\nS = N "{MARKUP}"\nwords N: "{MARKUP}"\n')
    grammar.with_suffix(".txt").write_text(f"{MARKUP}\n")
    page = visit(grammar, width=340)
    shows("#next")
    parse(page, f"{MARKUP} {MARKUP}")
    shows(".tree")
    parse(page, MARKUP)
    shows("#result .card")
    for view, selector in [("Browse", ".options"), ("Cost", ".faults"), ("Export", "#exported pre")]:
        go(page, view)
        shows(selector)
    grammar.write_text(f"start S\nS = {MARKUP}\n")
    shows("#fault")
