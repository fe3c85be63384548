"""The server answers its own page, and nobody else."""

import re
from pathlib import Path

import pytest

from stringgrammar import workbench
from stringgrammar.workbench.server import listening


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "127.0.0.1:8967", "Origin": "http://127.0.0.1:8967"}, 200),
        ({"Host": "localhost:9000"}, 200),
        ({"Host": "example.org"}, 403),
        ({"Host": "localhost.example.org", "Origin": "http://localhost.example.org"}, 403),
        ({"Origin": "http://example.org"}, 403),
        ({"Origin": "http://localhost:3000"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_host_and_origin(bench, headers, status):
    assert bench.client.get("/api/state", headers=headers).status_code == status
    assert bench.client.post("/api/switches", json={}, headers=headers).status_code == status


@pytest.mark.parametrize("path", ["/dogs.sg", "/static/../routes.py", "/static/..%2Froutes.py", "/static/.."])
def test_no_other_file_is_served(bench, path):
    assert bench.client.get(path).status_code == 404


def test_bad_requests(bench):
    assert bench.response("parse", sentence="dog " * 20_000).status_code == 413
    assert bench.client.post("/api/parse", data="{}").status_code == 415
    assert bench.client.post("/api/parse", json=[]).status_code == 400
    for name, question in [("parse", {"sentence": 3}), ("search", {"offset": -1}), ("size", {"off": "a"})]:
        assert bench.response(name, **question).status_code == 400
    assert "unknown target" in bench.ask("export", target="pdf")["error"]


def test_the_page_has_a_strict_policy_and_never_reads_text_as_markup(bench):
    with bench.client.get("/") as response:
        policy = response.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy
    scripts = list(Path(workbench.__file__).with_name("static").glob("*.js"))
    assert scripts
    for script in scripts:
        assert not re.search(
            r"innerHTML|outerHTML|insertAdjacentHTML|document\.write", script.read_text("utf-8")
        )


def test_no_file_is_written(bench, dogs):
    before = {path: path.read_bytes() for path in dogs.parent.iterdir()}
    for name in ("growth", "suite", "download", "family"):
        assert bench.response(name, target="bnf", off=["agreement"]).status_code == 200
    assert {path: path.read_bytes() for path in dogs.parent.iterdir()} == before


def test_it_listens_on_loopback_and_a_port_in_use_is_a_clear_error(bench, run, monkeypatch):
    with listening(bench.watcher, 0) as server:
        assert server.socket.getsockname()[0] == "127.0.0.1"
        done = run("serve", "salkoff", "--no-browser", "--port", server.port)
        assert done.status == 2 and f"port {server.port}: it is in use" in done.err
        monkeypatch.setattr("stringgrammar.workbench.server.USUAL_PORT", server.port)
        with listening(bench.watcher, None) as second:
            assert second.port != server.port
