"""The workbench's main paths in Firefox, which is driven through its own Marionette protocol."""

import shutil
import socket
import subprocess
from threading import Thread

import pytest
from marionette_driver import By, Wait
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

import stringgrammar
from stringgrammar.read.bundled import DATA
from stringgrammar.workbench.server import listening
from stringgrammar.workbench.watching import Watcher


@pytest.fixture
def firefox(tmp_path):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    assert program, "install Firefox, as with 'apt-get install firefox-esr'"
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = {
        "marionette.port": port,
        "browser.download.folderList": 2,
        "browser.download.dir": f'"{tmp_path}"',
    }
    (profile := tmp_path / "profile").mkdir()
    (profile / "user.js").write_text(
        "".join(f'user_pref("{key}", {value});\n' for key, value in settings.items())
    )
    call = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(call, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            browser = Marionette("127.0.0.1", port=port)
            browser.start_session(timeout=120)
            yield browser
        finally:
            process.kill()


def test_the_main_paths(firefox, tmp_path):
    def found(selector, text=""):
        script = "const [selector, text] = arguments;"
        script += (
            "return [...document.querySelectorAll(selector)].find((each) => each.textContent.includes(text))"
        )
        return Wait(firefox, 60).until(
            lambda _: firefox.execute_script(script, [selector, text]), message=selector
        )

    grammar = tmp_path / "salkoff.sg"
    grammar.write_text(text := (DATA / "salkoff.sg").read_text())
    watcher = Watcher(grammar)
    with watcher.following(), listening(watcher, 0) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        firefox.navigate(f"http://127.0.0.1:{server.port}/")
        found("#next button")
        firefox.find_element(By.ID, "sentence").send_keys("the cat agrees" + Keys.ENTER)
        found("#result", "Unknown word")
        grammar.write_text(text + "words N singular: cat\n")
        found(".tree text.word", "cat")
        found("#changed-sentences", "gained")
        assert found(".tree").rect["width"] <= found(".frame").rect["width"]
        found("#changes summary").click()
        found("nav a", "Browse").click()
        found("#family details", "Options of SENTENCE")
        found("nav a", "Cost").click()
        found("#tables th", "Saved strings")
        found("[name=plural_subject]").click()
        found("#saving .change")
        firefox.refresh()
        found("#switched", "plural_subject")
        found("nav a", "Export").click()
        found("#exported pre", "::=")
        found("#export-form button", "Download").click()
        expected, saved = stringgrammar.export(stringgrammar.load(grammar)), tmp_path / "salkoff.bnf"
        Wait(firefox, 60).until(lambda _: saved.exists() and saved.read_text(encoding="utf-8") == expected)
        server.shutdown()
