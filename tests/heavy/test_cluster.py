"""The recipe of docs/corpora.md, on a real local cluster."""

import subprocess
import sys

from dask.distributed import Client

import stringgrammar as sg
from tests.test_docs import BLOCK, ROOT


def test_the_recipe_runs_as_printed(tmp_path):
    for _, name, body in BLOCK.findall((ROOT / "docs" / "corpora.md").read_text(encoding="utf-8")):
        (tmp_path / name).write_text(body, encoding="utf-8")
    printed = subprocess.check_output([sys.executable, "cluster.py"], cwd=tmp_path, text=True)
    assert [line.split()[-1] for line in printed.splitlines()] == ["count", "1.0", "0.0", "1.0"]


def test_workers_with_threads_give_the_results_of_one_process():
    grammar = sg.load("english-core")
    sentences = list(dict.fromkeys(sg.generate(grammar, 100, max_words=9)))
    with Client(n_workers=2, threads_per_worker=2, dashboard_address=None) as client:
        for parser in (sg.Parser(grammar), sg.Parser(grammar, "restricted")):
            sent = client.scatter(parser, broadcast=True)
            results = client.gather([client.submit(sg.Parser.parse, sent, each, 2) for each in sentences])
            assert results == [parser.parse(sentence, 2) for sentence in sentences]
