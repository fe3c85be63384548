"""What a `.sg` grammar declares: its categories, strings, groups and barriers."""

from dataclasses import replace

from stringgrammar.algorithms.interning import memoised
from stringgrammar.model import limits
from stringgrammar.model.grammar import Conjunction, Element, Option, String
from stringgrammar.model.lexicon import Category, Meaning
from stringgrammar.model.restrictions import CONJOINED, Site
from stringgrammar.read.repeats import TransparentStrings, refuse_empty_members
from stringgrammar.read.sg import tree
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.syntax import Text


def meaning_of(text: Text | None) -> Meaning | None:
    return Meaning(" ".join(text[1:-1].split()), text.place) if text else None


def _is_empty(element: tree.Element) -> bool:
    return element.body == "empty" and not (element.start.quoted or element.sign or element.carried)


def _core_mark(element: tree.Element) -> Text | None:
    """A `^` inside a choice makes the choice the core."""
    rows = element.body.rows if isinstance(element.body, tree.Choice) else []
    return element.core_mark or next(filter(None, (_core_mark(each) for row in rows for each in row)), None)


def _categories(statements: Statements, groups: dict[str, list[str]]) -> dict[str, Category]:
    """A category may be declared again, to give it more subcategories. `open` declares one too."""
    categories: dict[str, Category] = {}
    for name, listed in statements.by_kind["category"]:
        known = categories.get(name, Category(str(name), (), name.place))
        subcategories = list(known.subcategories)
        for part in listed or ():
            if isinstance(part, Text):
                subcategories.append(str(part))
            else:
                subcategories += [each for group in part for each in groups[group.among(groups, "a group")]]
        categories[known.name] = replace(known, subcategories=tuple(dict.fromkeys(subcategories)))
    for name in (name for names in statements.by_kind["open"] for name in names):
        categories[str(name)] = replace(
            categories.get(name, Category(str(name), (), name.place)), is_open=True
        )
    return categories


class Declarations:
    """`carrying` has the subcategories in square brackets, by the string, option and position of their element."""

    def __init__(self, statements: Statements) -> None:
        by_kind = statements.by_kind
        self.option_meant = statements.option_meant
        self.carrying: dict[tuple[str, int, int], list[Text]] = {}
        self.groups: dict[str, list[str]] = {}
        for name, *members in by_kind["group"]:
            self.groups[str(name)] = list(dict.fromkeys([*self.groups.get(name, []), *map(str, members)]))
        self.categories = _categories(statements, self.groups)
        self.subcategories = {
            *(name for category in self.categories.values() for name in category.subcategories),
            *(name for members in self.groups.values() for name in members),
            *(str(name) for names in by_kind["subcategory"] for name in names),
        }
        self.strings: dict[str, String] = {}
        self._read_strings(statements)
        for names, joiner, zeroing in by_kind["conjoin"]:
            for name in names:
                self._conjoin(name, joiner, zeroing.children if zeroing else [], names)
        elements = (
            each for string in self.strings.values() for option in string.options for each in option.elements
        )
        known = {
            *(name for name, _ in by_kind["category"]),
            *(each.name for each in elements if by_kind["open"]),
        }
        for name in (name for names in by_kind["open"] for name in names):
            name.among(known, "a declared category, nor an element of any string")
        self.coreless = {self.site(site) for sites in by_kind["coreless"] for site in sites}
        self.barriers: dict[str, list[Site]] = {}
        for name, *sites in by_kind["barrier"]:
            if name in self.names:
                raise name.error(f"'{name}' is already a string or a category; give the barrier another name")
            self.barriers[str(name)] = [*self.barriers.get(name, []), *self.barred(sites)]

    def _read_strings(self, statements: Statements) -> None:
        options: dict[str, list[tree.Option]] = {}
        by_kind = statements.by_kind
        for definitions, is_set in ((by_kind["string"], False), (by_kind["adjuncts"], True)):
            for name, listed in definitions:
                if earlier := self.strings.get(name) or self.categories.get(name):
                    advice = f"add options with {name} += …" if name in self.strings else "rename one of them"
                    raise name.error(f"'{name}' is also defined at {earlier.place}; {advice}")
                self.strings[str(name)] = String(str(name), (), is_set, place=name.place)
                options[str(name)] = list(listed)
        for name, listed in by_kind["extension"]:
            options[name.among(self.strings, "a string that += can add to")] += listed
        self.named_strings = set(self.strings)
        self.names = {*self.strings, *self.categories}
        barriers = (name for name, *_ in by_kind["barrier"])
        self._transparent = TransparentStrings([*self.names, *barriers])
        for string, found in options.items():
            self.strings[string] = replace(self.strings[string], options=tuple(map(self._option, found)))
            self._note_carrying(string, [option.elements for option in found])
        self.strings |= self._transparent.strings
        refuse_empty_members(self.strings)

    def _note_carrying(self, string: str, rows: list[list[tree.Element]]) -> None:
        for number, row in enumerate(rows):
            for at, element in enumerate(row):
                if element.carried and (isinstance(element.body, tree.Choice) or element.body.quoted):
                    raise element.carried[0].error(
                        "square brackets follow the name of a string or a category"
                    )
                if element.carried:
                    self.carrying.setdefault((string, number, at), element.carried)

    def string(self, name: Text) -> String:
        return self.strings[name.among(self.named_strings, "a string")]

    def _option(self, option: tree.Option) -> Option:
        label, listed, meaning = option
        first = listed[0].start
        if label and label == CONJOINED:
            raise label.error(f"'{CONJOINED}' names the rows that 'conjoin' makes; choose another label")
        if len(listed) > limits.OPTION_ELEMENTS:
            raise first.error(f"an option may have {limits.OPTION_ELEMENTS} elements at most; split it")
        marks = {at: mark for at, element in enumerate(listed) if (mark := _core_mark(element))}
        if len(marks) > 1:
            raise list(marks.values())[1].error("an option has one core at most; remove a '^'")
        core = next(iter(marks), None)
        is_empty = len(listed) == 1 and _is_empty(listed[0]) and not marks
        elements = () if is_empty else tuple(map(self._written_element, listed))
        core = 0 if len(elements) == 1 else core
        return Option(elements, label and str(label), core, meaning_of(meaning), place=(label or first).place)

    def _written_element(self, element: tree.Element) -> Element:
        _, body, sign, _ = element
        if isinstance(body, tree.Choice):
            options = [self._option(tree.Option(None, row, None)) for row in body.rows]
        elif sign:
            options = [Option((self._element(body),), core=0, place=body.place)]
        else:
            return self._element(body)
        rows = body.rows if isinstance(body, tree.Choice) else []
        marks = tuple(tuple(each.carried or ()) for row in rows for each in row)
        made = self._transparent.element(options, str(sign or ""), element.start.place, marks * any(marks))
        self._note_carrying(made.name, rows)
        return replace(made, alias="") if rows else made

    def _element(self, name: Text) -> Element:
        if name.quoted and not name:
            raise name.error("a literal needs a word; for an option with no elements, write: empty")
        if name.quoted:
            return Element(str(name), literal=True)
        if name == "empty" and name not in self.names:
            raise name.error("'empty' is a whole option, and cannot stand beside other elements")
        return Element(name.among(self.names, "a string or a category"))

    def _conjoin(self, name: Text, joiner: Text, zeroing: list[Text], together: list[Text]) -> None:
        string = self.string(name)
        if string.is_set:
            raise name.error("an adjunct set cannot be conjoined; conjoin its members")
        if string.conjunction:
            raise name.error(
                f"{name} is already conjoined; to allow several conjunctions, make a string of them"
            )
        listed = (self.strings[other] for other in together if other in self.strings)
        options = (option for each in listed for option in each.options)
        elements = {element.known_as or element.name for option in options for element in option.elements}
        zeroed = tuple(element.among(elements, f"an element of {name}") for element in zeroing)
        self.strings[string.name] = replace(string, conjunction=Conjunction(self._element(joiner), zeroed))

    @memoised
    def option_names(self, name: str) -> set[str]:
        string = self.strings.get(name)
        names = {option.name for option in string.options if option.name} if string else set()
        return {*names, CONJOINED} if string and string.conjunction else names

    def option(self, string: str, name: Text) -> str:
        return self.option_meant(string, name).among(self.option_names(string), f"an option of {string}")

    def site(self, site: tree.Site, *, row: bool = False, word: bool = False) -> Site:
        """`STRING` or `STRING.option`; with `row`, also `STRING.conjoined`; with `word`, also a category."""
        name, option = site
        string = name.among(self.names, "a string or a category") if word else self.string(name).name
        if option and option == CONJOINED and not row:
            raise option.error(
                f"a row cannot be a target or a barrier; test '{string} is {CONJOINED}' instead"
            )
        return Site(string, option and self.option(string, option))

    def barred(self, sites: list[tree.Site]) -> list[Site]:
        """These sites, with the name of each barrier replaced by the sites that it lists."""
        found = []
        for site in sites:
            name = site.string.among({*self.named_strings, *self.barriers}, "a string or a barrier")
            found += self.barriers[name] if name in self.barriers and not site.option else [self.site(site)]
        return list(dict.fromkeys(found))
