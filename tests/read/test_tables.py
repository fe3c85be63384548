"""Paradigm tables, UniMorph, CoNLL-U and spreadsheets. The words are model-labelled."""

import datetime
import zipfile

import openpyxl
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

import stringgrammar as sg
from stringgrammar.model import limits

GRAMMAR = """start NP
group case: Nom Gen
group number: SG PL
group gender: Masc Fem
category N: Nom Gen SG PL Masc Fem
category A: Nom Gen SG PL Masc Fem
category P
NP = A ^N
restriction adjective in NP: A agrees with N in case, number, gender
"""
ROWS = [
    ["lemma", "gender", "gen sg", "nom sg", "gen pl"],
    ["stół", "masc", "stołu/stoła", "stół", "stołów"],
    ["młodzież", "FEM", "", "młodzież", "—"],
]
FORMS = {
    "stół N Masc Nom SG",
    "stołu N Gen Masc SG",
    "stoła N Gen Masc SG",
    "stołów N Gen Masc PL",
    "młodzież N Fem Nom SG",
}
TWO_HEADERS = [["lemma", "gender", "sg", "", "pl"], ["", "", "gen", "nom", "gen"], *ROWS[1:]]


def delimited(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)


def load(path, settings="as N", text=None):
    if text is not None:
        path.write_text(text, encoding="utf-8")
    path.with_name("g.sg").write_text(f'{GRAMMAR}lexicon "{path.name}" {settings}\n')
    return sg.load(path.with_name("g.sg"))


def table_notes(grammar):
    """The small tables here leave members of groups unused, which has its own warning."""
    return tuple(note for note in grammar.notes if "no word carries" not in note)


def forms(grammar):
    return {" ".join([each.word, each.category, *each.subcategories]) for each in grammar.lexicon.entries}


def write_xlsx(path, sheets, merged=()):
    workbook = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append([cell if cell != "" else None for cell in row])
        for cells in merged:
            sheet.merge_cells(cells)
    workbook.save(path)


def ods_cell(text, **attributes):
    cell = TableCell(valuetype="string", **attributes) if text else TableCell(**attributes)
    if text:
        cell.addElement(P(text=text))
    return cell


def write_ods(path, sheets, last_row_repeats=1):
    document = OpenDocumentSpreadsheet()
    for title, rows in sheets.items():
        table = Table(name=title)
        for cells in rows:
            row = TableRow(numberrowsrepeated=last_row_repeats if cells is rows[-1] else 1)
            for cell in cells:
                row.addElement(ods_cell(cell) if isinstance(cell, str) else cell)
            table.addElement(row)
        document.spreadsheet.addElement(table)
    document.save(str(path))


spreadsheets = pytest.mark.parametrize(("name", "write"), [("t.xlsx", write_xlsx), ("t.ods", write_ods)])
PARADIGMS = {
    "commas": delimited(ROWS),
    "tabs": delimited(ROWS, "\t").replace("/", ", "),
    "semicolons": delimited(ROWS, ";").replace("gen ", "Gen."),
    "quoted": delimited([[f'"{cell}"' for cell in row] for row in ROWS]),
    "a title and blank rows": "Nouns,,\n\n" + delimited(ROWS).replace("\n", "\n,,,,\n"),
    "a margin": delimited([["", *row] for row in ROWS]),
    "no name for the lemma": delimited(ROWS).removeprefix("lemma"),
    "word for lemma": delimited(ROWS).replace("lemma", "word"),
    "padding": delimited(ROWS, "\u00a0, "),
    "two rows of headings": delimited(TWO_HEADERS),
    "n/a for a dash": delimited(ROWS).replace("—", "N/A"),
    "numbered rows": delimited([[str(at or ""), *row] for at, row in enumerate(ROWS)]),
    "the lemma second": delimited([[row[1], row[0], *row[2:]] for row in ROWS]),
    "a repeated header": delimited(ROWS * 2),
}


@pytest.mark.parametrize("text", PARADIGMS.values(), ids=PARADIGMS)
def test_paradigm_tables(tmp_path, text):
    grammar = load(tmp_path / "t.csv", text=text)
    assert (forms(grammar), table_notes(grammar)) == (FORMS, ())
    assert [entry.word for entry in grammar.lexicon.paradigms[0]] == ["stół", "stołu", "stoła", "stołów"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sg,pl\nkot,koty\n-,drzwi\n", {"kot N SG", "koty N PL", "drzwi N PL"}),
        ("lemma,gender\nsierota,masc/fem\n", {"sierota N Fem Masc"}),
        ("word,subcategories\nkot,Masc SG\n", {"kot N Masc SG"}),
        ("word\nkot\n", {"kot N"}),
    ],
)
def test_small_tables_with_a_given_category(tmp_path, text, expected):
    assert forms(load(tmp_path / "t.csv", text=text)) == expected


@pytest.mark.parametrize(
    ("text", "settings", "says"),
    [
        ("lemma,sg\na,b\n", "", "csv:1:1: .*names no category"),
        ("lemma,sg\na,b\n", "as Noun", "sg:10:20: 'Noun' is not a declared category"),
        ("lemma,sg\na,b\n", "as N as A", "'as' stands twice"),
        ("lemma,sg,gen plu\na,b,c\n", "as N", "csv:1:10: 'plu' is not a subcategory of N; did you mean 'PL'"),
        ("lemma,gender,sg\na,pl,b\n", "as N", "csv:2:3: 'pl' is not in the group gender"),
        ("lemma,sg\na,b,c\n", "as N", "csv:2:5: this cell has no heading"),
        ("lemma,sg\n,b\n", "as N", "csv:2:1: this row has no lemma"),
        ("a\tb\tN;SG\nc\td\tN;PL\ne\tf\n", "", "csv:3:1: a row of UniMorph"),
        ("1\ta\ta\tN\t_\t_\t0\troot\t_\t_\n2\tb\n", "", "csv:2:1: a word in CoNLL-U"),
    ],
)
def test_mistakes(tmp_path, text, settings, says):
    with pytest.raises(sg.GrammarError, match=says):
        load(tmp_path / "t.csv", settings, text)


def test_unimorph(tmp_path):
    text = "stół\tstołów\tN;INAN;GEN;PL\n\nbyć\tjest\tV;PRS\nbyć\tsą\tV;PRS\nstół\tstół\tNOM;N;SG\n"
    grammar = load(tmp_path / "t", "", text)
    assert forms(grammar) == {"stół N Nom SG", "stołów N Gen PL"}
    assert [[entry.word for entry in each] for each in grammar.lexicon.paradigms] == [["stół", "stołów"]]
    assert ["1 tag ('INAN'), and 2 rows of 1 category ('V')" in note for note in table_notes(grammar)] == [
        True
    ]


def test_unimorph_does_not_take_a_noun_for_a_neuter(tmp_path):
    (tmp_path / "t").write_text("kot\tkota\tN;{GEN/ACC}\n")
    (tmp_path / "g.sg").write_text('start N\ncategory N: n gen acc\nlexicon "t" as N\n')
    grammar = sg.load(tmp_path / "g.sg")
    assert (forms(grammar), grammar.notes) == ({"kota N acc gen"}, ())


def test_conllu(tmp_path):
    lines = [
        "1-2 doń _ _ _ _",
        "1 do do P _ _",
        '2 " " PUNCT _ _',
        "3 jego on A _ Case=Gen,Nom|Gender[psor]=Masc",
        "3.1 kot kot N _ Case=Nom",
        "4 koty kot N _ Number=Pl",
        "5 _ _ N _ _",
    ]
    text = "# text = a\n" + delimited([[*line.split(), *"____"] for line in lines], "\t")
    grammar = load(tmp_path / "t.conllu", "", text)
    assert forms(grammar) == {"do P", "jego A Gen Nom", "koty N PL"}
    assert ["'PUNCT'" in note for note in table_notes(grammar)] == [True]


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("word,category\ndo,P\nkot,N\n", True),
        ("word,category,subcategories\nnowy,A,Masc\nkot,N,\n", True),
        ("word,category,subcategories\ndo,P,\nkot,N,\npies,N,Masc\n", False),
    ],
)
def test_a_tested_category_with_no_subcategories(tmp_path, text, warned):
    notes = table_notes(load(tmp_path / "t.csv", "", text))
    assert ["t.csv:3:1: no N in this table has a subcategory" in note for note in notes] == [True] * warned


@spreadsheets
def test_every_sheet_with_a_table_is_read(tmp_path, name, write):
    write(
        tmp_path / name, {"About": [["My nouns"]], "One": [[""], *ROWS[:2]], "Two": [ROWS[0], [""], ROWS[2]]}
    )
    grammar = load(tmp_path / name)
    assert forms(grammar) == FORMS
    assert ["'About' is not read" in note for note in table_notes(grammar)] == [True]


@spreadsheets
def test_an_error_names_the_cell(tmp_path, name, write):
    write(tmp_path / name, {"Nouns": [[""], *ROWS, ["kot", "mask", "kota"]]})
    with pytest.raises(sg.GrammarError, match="sheet 'Nouns', row 5, column B: 'mask' is not in the group"):
        load(tmp_path / name)


def test_merged_cells(tmp_path):
    rows = [["lemma", "nom", "gen"], ["kiwi", "kiwi", ""]]
    write_xlsx(tmp_path / "t.xlsx", {"S": rows}, merged=["B2:C2"])
    rows[1][1:] = [ods_cell("kiwi", numbercolumnsspanned=2), CoveredTableCell()]
    write_ods(tmp_path / "t.ods", {"S": rows})
    for name in ("t.xlsx", "t.ods"):
        assert forms(load(tmp_path / name)) == {"kiwi N Nom", "kiwi N Gen"}


def test_numbers_are_words_and_notes_may_be_anything(tmp_path):
    rows = [["word", "category", "note"], [7, "P", datetime.date(2020, 1, 2)], [0.1, "P", "=1/0"]]
    write_xlsx(tmp_path / "t.xlsx", {"S": rows})
    assert forms(load(tmp_path / "t.xlsx", "")) == {"7 P", "0.1 P"}


@pytest.mark.parametrize(
    ("cell", "says"),
    [(datetime.date(2020, 1, 2), "a date"), ('=A2&"y"', "no stored result"), ("#N/A", "failed")],
)
def test_a_cell_with_no_text_is_refused(tmp_path, cell, says):
    write_xlsx(tmp_path / "t.xlsx", {"S": [["lemma", "sg", "pl"], ["kot", "kot", cell]]})
    with pytest.raises(sg.GrammarError, match=f"row 2, column C: .*{says}"):
        load(tmp_path / "t.xlsx")


def test_a_far_cell_is_refused(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = "x"
    workbook.save(tmp_path / "t.xlsx")
    with pytest.raises(sg.InputError, match="spans more than"):
        load(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    ("text", "columns", "says"), [("x", 1000, "spans more"), ("x" * 100, 1, "MB of text")]
)
def test_repeated_cells_count_in_full(tmp_path, text, columns, says):
    write_ods(tmp_path / "t.ods", {"S": [*ROWS, [ods_cell(text, numbercolumnsrepeated=columns)]]}, 10**6)
    with pytest.raises(sg.InputError, match=says):
        load(tmp_path / "t.ods")


def test_repeated_empty_cells_are_free(tmp_path):
    write_ods(tmp_path / "t.ods", {"S": [*ROWS, [ods_cell("", numbercolumnsrepeated=1024)]]}, 10**6)
    assert forms(load(tmp_path / "t.ods")) == FORMS


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    write_xlsx(tmp_path / "t.xlsx", {"S": ROWS})
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(sg.InputError, match="unpacks to more than"):
        load(tmp_path / "t.xlsx")


def test_another_archive_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.xlsx", "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    with pytest.raises(sg.InputError, match=r"g\.sg:10:9: .*not a spreadsheet"):
        load(tmp_path / "t.xlsx")


def test_the_cache_sees_a_changed_sheet_or_encoding(tmp_path, tmp_path_factory, monkeypatch):
    cache = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("STRINGGRAMMAR_CACHE", str(cache))
    for word in ("kot", "pies"):
        write_xlsx(tmp_path / "t.xlsx", {"S": [["lemma", "sg", "meaning"], [word, word, "animal"]]})
        first = load(tmp_path / "t.xlsx")
        assert (forms(first), sg.load(tmp_path / "g.sg")) == ({f"{word} N SG"}, first)
        assert any(cache.iterdir())
    (tmp_path / "t.csv").write_bytes(b"lemma,sg\nx,\xb3\n")
    assert forms(load(tmp_path / "t.csv", "encoding cp1250 as N")) == {"ł N SG"}
    assert forms(load(tmp_path / "t.csv", "as N encoding cp1251")) == {"і N SG"}


@pytest.mark.parametrize("text", ["lemma,sg\n", "kot\t\tN;SG\n"])
def test_a_table_that_gives_no_words_is_noted(tmp_path, text):
    assert ["gives no words" in note for note in table_notes(load(tmp_path / "t.csv", text=text))] == [True]
