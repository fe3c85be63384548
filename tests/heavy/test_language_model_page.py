"""The program in `docs/language-model.md`, run as it stands."""

from pathlib import Path

from tests.test_docs import BLOCK

PAGE = Path(__file__).parents[2] / "docs" / "language-model.md"


def test_the_program_prints_what_the_page_shows(tmp_path, monkeypatch, capsys):
    blocks = {language: body for language, _, body in BLOCK.findall(PAGE.read_text(encoding="utf-8"))}
    monkeypatch.chdir(tmp_path)
    Path("stock.sg").write_text(blocks["sg"], encoding="utf-8")
    exec(blocks["python"], {})
    assert capsys.readouterr().out == blocks["text"]
