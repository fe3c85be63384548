"""The workbench follows the files, and long work gives way to a save."""

from threading import Event

from stringgrammar.elimination import pipeline
from stringgrammar.workbench import tasks
from stringgrammar.workbench.tasks import Superseded
from tests.workbench.conftest import RULES, WORDS, Bench


def test_a_save_of_an_included_file_by_renaming(bench, dogs):
    assert not bench.accepts("cat barks")
    dogs.with_name("new").write_text(WORDS + "words N: cat\n")
    dogs.with_name("new").replace(dogs.with_name("words.sg"))
    bench.watcher.refresh()
    assert bench.accepts("cat barks")


def test_a_save_that_changes_nothing_keeps_the_work(bench, dogs):
    revision = bench.state["revision"]
    bench.save(dogs, RULES)
    assert bench.state["revision"] == revision


def test_an_error_has_its_caret_and_the_last_good_state_stays(bench, dogs):
    bench.save(dogs, RULES.replace("N V", "N W"))
    first, line, caret = bench.state["error"].splitlines()
    assert first.startswith("dogs.sg:3:7: ") and line[caret.index("^")] == "W"
    assert bench.accepts("dogs bark")
    bench.save(dogs, RULES)
    assert bench.state["error"] is None


def test_a_file_that_is_missing_at_the_start_or_for_a_moment(dogs, monkeypatch):
    monkeypatch.chdir(dogs.parent)
    bench = Bench("mine.sg")
    assert "there is no file" in bench.state["error"] and bench.response("parse").status_code == 409
    bench.save(dogs.with_name("mine.sg"), RULES)
    dogs.with_name("words.sg").unlink()
    bench.watcher.refresh()
    assert "words.sg" in bench.state["error"] and bench.accepts("dogs bark")
    bench.save(dogs.with_name("words.sg"), WORDS)
    assert bench.state["error"] is None


def test_a_bundled_grammar_never_stands_in_for_a_missing_file(dogs, monkeypatch):
    monkeypatch.chdir(dogs.parent)
    own = dogs.rename("salkoff.sg")
    bench = Bench("salkoff.sg")
    own.unlink()
    bench.watcher.refresh()
    assert bench.state["error"] and bench.accepts("dogs bark")


def test_a_cure_in_a_file_that_was_never_read(bench, dogs, monkeypatch):
    bench.save(dogs, RULES + 'include "more.sg"\n')
    bench.watcher.refresh()
    assert "more.sg" in bench.state["error"]
    monkeypatch.setattr("stringgrammar.workbench.watching.monotonic", lambda: 1e12)
    bench.save(dogs.with_name("more.sg"), "words N: cat\n")
    assert bench.accepts("cat barks")


def test_try_works_during_elimination_and_a_save_supersedes_it(dogs, monkeypatch):
    def endless(grammar, budget, progress):
        while not Event().wait(0.01):
            progress("combinations", 1)

    with monkeypatch.context() as patch:
        patch.setattr(pipeline, "eliminate", endless)
        patch.setenv("STRINGGRAMMAR_CACHE", str(dogs.with_name("empty")))
        bench = Bench(dogs)
        first = bench.watcher.revision.eliminated
        found = bench.ask("parse", sentence="dogs bark")
        assert (found["engine"], found["isCompiling"]) == ("restricted", True)
        assert bench.ask("explain", sentence="dogs barks")["reasons"]
        assert bench.client.post("/api/growth", json={}).status_code == 202
        assert bench.state["working"][0].endswith(" combinations")
    bench.save(dogs, RULES + "words N: cat\n")
    assert first.wait(10) and isinstance(first.error, Superseded)
    assert bench.ask("size")["strings"] == 1


def test_work_that_nobody_asks_about_stops(bench, monkeypatch):
    def endless(grammar, budget, progress):
        try:
            while not Event().wait(0.01):
                progress("combinations", 1)
        finally:
            stopped.set()

    stopped = Event()
    bench.watcher.revision.eliminated.join()
    monkeypatch.setenv("STRINGGRAMMAR_CACHE", str(bench.watcher.path.with_name("empty")))
    monkeypatch.setattr(pipeline, "eliminate", endless)
    monkeypatch.setattr(tasks, "_SECONDS_UNTIL_ABANDONED", 0.5)
    assert bench.client.post("/api/size", json={"off": ["agreement"]}).status_code == 202
    assert stopped.wait(30)


def test_a_link_that_an_editor_replaces_is_still_followed(dogs):
    link = dogs.with_name("words.sg")
    link.symlink_to(link.rename(dogs.with_name("shared.sg")))
    bench = Bench(dogs)
    bench.watcher.refresh()
    for word in ("cat", "owl"):
        dogs.with_name("new").write_text(f"{link.read_text()}words N: {word}\n")
        dogs.with_name("new").replace(link)
        bench.watcher.refresh()
        assert bench.accepts(f"{word} barks")


def test_a_broken_meaning_is_an_error_but_the_grammar_can_be_tried(bench, dogs):
    bench.save(dogs, RULES + "words N: cat {f(}\n")
    assert "dogs.sg:6:" in bench.state["error"] and bench.state["isRead"] and bench.accepts("cat barks")
    bench.save(dogs, RULES)
    assert bench.state["error"] is None


def test_a_save_shows_what_it_gained_and_lost(bench, dogs):
    bench.watcher.revision.eliminated.join()
    bench.save(dogs, RULES.replace("plural then V is plural", "not plural then V is not plural"))
    found = {(each["change"], each["sentence"]) for each in bench.ask("changes")["differences"]}
    assert bench.state["hasEarlier"] and found == {("gained", "dogs barks"), ("lost", "dog bark")}


def test_a_cut_follows_its_examples(dogs):
    (examples := dogs.with_name("examples.txt")).write_text("dogs bark\n")
    bench = Bench(dogs, lists={"examples": examples})
    assert not bench.accepts("dog barks")
    bench.save(examples, "dog barks\n")
    assert bench.accepts("dog barks")
