"""The workbench in a real browser. It needs Playwright, and `chromium` on the path."""

import json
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
    page.get_by_label("Sentence", exact=True).fill(sentence)
    page.keyboard.press("Enter")


def go(page, view):
    page.get_by_role("navigation").get_by_role("link", name=view).press("Enter")


def test_try_by_keyboard(visit):
    page = visit("salkoff")
    sentence = page.get_by_label("Sentence", exact=True)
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
    expect(page.locator(".chosen mark")).to_have_text("meat")
    page.get_by_label("Search by name or word").fill("article_number")
    page.keyboard.press("Enter")
    expect(page.locator(".source .chosen").first).to_contain_text("restriction article_number")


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
    expect(page.locator("#exported .error")).to_contain_text("Limit")
    page.get_by_label("Limit").fill("0")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    expect(page.locator("#exported .warning").first).to_contain_text("subset")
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


CHAINED = """start S
category N
category P
S = CLAUSE
CLAUSE = ORDER
ORDER = "see" NP PP* END
END = empty
NP = "the" ^N PP*
PP = P NP
words P: with
words N: """ + " ".join(f"telescope{number}" for number in range(30))
SENTENCE = "see the telescope0" + " with the telescope1" * 9


@pytest.fixture
def chained(tmp_path):
    (tmp_path / "chained.sg").write_text(CHAINED)
    return tmp_path / "chained.sg"


def test_a_long_tree_fits_and_can_be_zoomed_and_folded(visit, chained):
    def size(selector):
        box = page.locator(selector).bounding_box()
        return box["width"], box["height"]

    page = visit(chained)
    parse(page, SENTENCE)
    expect(page.locator(".tree text.word")).to_have_count(30)
    expect(page.locator(".tree text.word").last).to_be_in_viewport()
    fitted = size(".tree")
    assert fitted[0] <= size(".frame")[0]
    names = page.locator(".tree text.string")
    expect(names.first).to_have_text("S…")
    expect(names.filter(has_text="END")).to_have_count(0)
    page.get_by_role("button", name="Zoom in").click()
    assert size(".tree")[0] > 1.3 * fitted[0]
    page.get_by_role("button", name="Fit").click()
    names.first.click()
    expect(names.nth(2)).to_have_text("ORDER")
    page.get_by_label("Empty nodes").check()
    expect(names.last).to_have_text("END")
    names.filter(has_text="NP").first.click()
    expect(page.locator(".tree text.word")).to_have_text(["see", SENTENCE.removeprefix("see ")])


def test_analyses_come_one_at_a_time_and_an_old_verdict_is_marked(visit, chained):
    page = visit(chained)
    parse(page, SENTENCE)
    expect(page.locator(".position")).to_have_text("1 of 16,796")
    for _ in range(2):
        page.get_by_role("button", name="Next").press("Enter")
        expect(page.locator("#result")).to_contain_text(f"It differs from analysis {_ + 1} in PP over")
    expect(page.locator(".position")).to_have_text("3 of 16,796")
    expect(page.get_by_role("button", name="Next")).to_be_focused()
    expect(page.locator(".tree text.new").first).to_have_text("PP")
    page.get_by_label("Sentence", exact=True).press_sequentially("x")
    expect(page.locator("#old")).to_be_visible()
    page.keyboard.press("Backspace")
    expect(page.locator("#old")).to_be_hidden()


def test_keys_act_on_what_was_typed_and_more_words_open(visit, chained):
    page = visit(chained)
    expect(page.locator("#next button")).to_have_text(["see"])
    page.keyboard.type("see the ")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#next button").first).to_be_focused()
    expect(page.locator("#next button").first).to_have_text("telescope0")
    page.get_by_role("button", name="and 20 more").click()
    expect(page.locator("#next button")).to_have_count(30)
    go(page, "Browse")
    page.get_by_label("Search by name or word").press_sequentially("ORDER")
    page.keyboard.press("Enter")
    expect(page.locator(".source h3").first).to_have_text("ORDER")


def test_a_reload_going_back_and_a_save_keep_the_place(visit, salkoff):
    def is_in_place():
        page.wait_for_function("() => scrollY === 300")
        expect(page.get_by_label("plural_subject")).not_to_be_checked()

    page = visit(salkoff)
    parse(page, "he agrees")
    go(page, "Cost")
    expect(page.locator("#figures")).to_contain_text("After a save")
    page.get_by_label("plural_subject").press("Space")
    page.evaluate("() => scrollTo(0, 300)")
    page.wait_for_function("() => history.state?.top === 300")
    salkoff.write_text(salkoff.read_text() + "words N singular: cat\n")
    expect(page.locator("#changed-sentences")).to_contain_text("gained")
    expect(page.locator("#changed-suite")).to_contain_text("23 of 23 pass")
    expect(page.get_by_label("plural_subject")).to_be_focused()
    assert page.evaluate("() => scrollY") == 300
    page.evaluate("() => scrollTo(0, 300)")
    page.wait_for_function("() => history.state?.top === 300")
    page.reload()
    is_in_place()
    page.evaluate("() => { location.hash = '#try' }")
    expect(page.locator(".tree text.word")).to_have_text(["he", "agrees"])
    expect(page.get_by_label("Sentence", exact=True)).to_have_value("he agrees")
    page.go_back()
    is_in_place()
    salkoff.write_text(salkoff.read_text() + "words N singular: owl {f(}\n")
    expect(page.locator("#fault .error")).to_be_in_viewport()


def test_a_mend_can_be_taken_and_a_value_said(visit):
    page = visit("salkoff")
    parse(page, "The boys eats the meat")
    page.get_by_role("button", name="The boy eats the meat").click()
    expect(page.locator("#result .verdict")).to_contain_text("Accepted")
    page = visit("home-de")
    value = page.get_by_label("Value to say")
    value.fill("{")
    value.press("Enter")
    expect(page.locator("#samples")).to_contain_text("not JSON")
    parsed = stringgrammar.Parser(stringgrammar.load("home-de")).parse("Schalte die Lampe ein")
    value.fill(json.dumps(parsed.analyses[0].value))
    value.press("Enter")
    page.locator(".samples button").first.click()
    expect(page.locator(".meaning")).to_contain_text('"turn_on"')
