"""Legacy encodings: Western files load, and others are refused with their encoding named. Model-labelled words."""

import pytest

import stringgrammar as sg

WESTERN = [
    "café élève fenêtre garçon sœur où hôtel maïs août",
    "père mère été",
    "Mädchen Straße schön Tür Äpfel",
    "niño canción árbol ¿ pingüino",
    "pão coração lições avô você maçã",
    "maður þjóð hús kýr köttur bær",
    "maður köttur",
    "óþýður leið óþægð þýðing",
    "hvað auðvitað",
    "eða þið",
    "città perché più così però è",
    "æble øl får søster",
    "õun sõber käsi",
    "café naïve señor über façade crème smörgåsbord São",
    "£ ° m² nº ½ l’eau «oui»",
]
POLISH, CZECH = "książka stół świeca żaba ręka", "město řeka kočka dům žena"
RUSSIAN, GREEK = "собака кошка дом стол книга вода", "σκύλος γάτα σπίτι νερό βιβλίο"
OTHERS = [
    *((words, encoding) for words in (POLISH, CZECH) for encoding in ("cp1250", "iso-8859-2")),
    *((RUSSIAN, encoding) for encoding in ("cp1251", "koi8-r", "cp866", "iso-8859-5")),
    ("ręka mięso", "cp1250"),
    ("stół", "cp1250"),
    ("koń", "cp1250"),
    ("kočka pes čaj", "cp1250"),
    ("erdő kávé tűz könyv idő", "cp1250"),
    ("nő férfi", "cp1250"),
    ("kuća noć čaj", "cp1250"),
    ("casă masă ţară", "cp1250"),
    ("kapı kuş dağ çocuk göz", "cp1254"),
    ("kadın balık", "cp1254"),
    ("šuo katė žmogus ąžuolas sūnus", "cp1257"),
    ("māja kaķis zēns", "cp1257"),
    ("дом кот", "cp1251"),
    (GREEK, "cp1253"),
    ("café élève garçon", "mac-roman"),
    ("Mädchen schön Tür", "mac-roman"),
    ("sœur cœur été", "iso-8859-15"),
    ("いぬ ねこ 学校 水", "cp932"),
    ("いぬ ねこ 学校 水", "euc-jp"),
    ("いぬ ねこ", "iso-2022-jp"),
    ("学校 老师 中国 电脑 水", "gb18030"),
    ("學校 老師 中國 電腦 水", "big5"),
    ("학교 사람 고양이 물", "euc-kr"),
]


def load(folder, words, saved_as, statement="", **options):
    rows = "".join(f"{word};N\r\n" for word in words.split())
    (folder / "t.csv").write_bytes(f"word;category\r\n{rows}".encode(saved_as))
    (folder / "g.sg").write_text(f'start S\ncategory N\nS = "żółć" N\nlexicon "t.csv" {statement}', "utf-8")
    grammar = sg.load(folder / "g.sg", **options)
    assert list(grammar.literals()) == ["żółć"]
    return " ".join(entry.word for entry in grammar.lexicon.entries)


@pytest.mark.parametrize("words", WESTERN)
def test_western_words_load(tmp_path, words):
    assert load(tmp_path, words, "cp1252") == words


@pytest.mark.parametrize(("words", "encoding"), OTHERS)
def test_other_encodings_are_named(tmp_path, words, encoding):
    with pytest.raises(sg.InputError, match=rf"t\.csv:\d+:\d+: .*'encoding {encoding}'"):
        load(tmp_path, words, encoding)
    assert load(tmp_path, words, encoding, f"encoding {encoding}") == words
    assert load(tmp_path, words, encoding, encoding=encoding) == words


@pytest.mark.parametrize("saved_as", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_named_encoding_leaves_unicode_alone(tmp_path, saved_as):
    assert load(tmp_path, POLISH, saved_as, "encoding cp1251") == POLISH


def test_the_statement_comes_before_the_option(tmp_path):
    load(tmp_path, POLISH, "cp1250", "encoding cp1250")
    assert sg.load(tmp_path / "g.sg", encoding="cp1251").lexicon.entries[0].word == "książka"


def test_an_unknown_encoding_has_its_place(tmp_path):
    with pytest.raises(sg.GrammarError, match=r"g\.sg:4:26: unknown encoding 'cp99'"):
        load(tmp_path, "dog", "ascii", "encoding cp99")


@pytest.mark.parametrize("control", "\0\x01\x1b")
def test_a_stray_control_character_is_shown(tmp_path, control):
    with pytest.raises(
        sg.InputError, match=rf"t\.csv:2:3: .*control character here \(U\+{ord(control):04X}\)"
    ):
        load(tmp_path, f"do{control}g", "ascii")
