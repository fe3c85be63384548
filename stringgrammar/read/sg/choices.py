"""Elements that stand inside a choice such as `(T / POSS)`, where no test or concord can name them."""

from collections.abc import Collection, Iterator, Mapping

from stringgrammar.model.errors import located
from stringgrammar.model.grammar import Option, String
from stringgrammar.model.restrictions import Site
from stringgrammar.read.sg import tree
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.syntax import Text

_MEND = "Make the choice a string of its own, and name that"


def options_of(
    site: Site, references: list[tree.Reference], strings: Mapping[str, String]
) -> dict[int, Option]:
    """The site's options by number, once it is clear that each of these elements stands in one of them."""
    listed = enumerate(strings[site.string].options)
    options = {at: option for at, option in listed if site.covers(site.string, option.name)}
    for name, occurrence, _ in references:
        _require_element(name, options.values(), strings, site)
        if occurrence and not any(
            0 < int(occurrence) <= len(each.positions(name)) for each in options.values()
        ):
            raise name.error(f"{site} has no {name}[{occurrence}]; occurrences count from 1")
    return options


def _require_element(
    name: Text, options: Collection[Option], strings: Mapping[str, String], site: Site
) -> None:
    known = {element.known_as for option in options for element in option.elements if element.known_as}
    for option in () if name in known else options:
        if choice := _hidden(option, strings).get(name):
            raise name.error(f"{name} stands inside {choice}, where it cannot be named. {_MEND}")
    name.among(known, f"an element of {site}")


def choice_warnings(strings: Mapping[str, String], statements: Statements) -> Iterator[str]:
    """A statement that applies in one option passes over an element that another has only inside a choice."""
    for name, sites, references, _ in statements.by_kind["concord"]:
        named = dict.fromkeys(reference.name for reference in references)
        for option in _options_at(sites, strings):
            hidden = _hidden(option, strings)
            if any(map(option.positions, named)):
                yield from (_warning(name, each, hidden[each], option) for each in named if each in hidden)
    for name, sites, body in statements.by_kind["restriction"]:
        references = [] if isinstance(body, list) else list(tree.references(body))
        named = dict.fromkeys(reference.name for reference in references)
        for option in _options_at(sites, strings):
            # In `^V ("to" NP)?` the NP has another role, and a restriction is seldom meant for it.
            hidden = _hidden(option, strings, only_alone=True)
            if all(each in hidden or option.positions(each) for each in named):
                yield from (_warning(name, each, hidden[each], option) for each in named if each in hidden)


def _warning(restriction: str, element: str, choice: str, option: Option) -> str:
    message = f"{restriction} does not test {element} in this option, where it stands inside {choice}"
    return located(
        f"{message}. {_MEND}; or, if that is meant, confine {restriction} to its options", option.place
    )


def _options_at(sites: list[tree.Site], strings: Mapping[str, String]) -> Iterator[Option]:
    for name, label in sites:
        yield from (option for option in strings[name].options if label in (None, option.name))


def _hidden(option: Option, strings: Mapping[str, String], only_alone: bool = False) -> dict[str, str]:
    """The names that the option has only inside choices, each with its choice as it is written."""
    return {
        name: strings[element.name].written
        for element in option.elements
        if element.alias == ""
        for name in _names_in(strings[element.name], strings, only_alone)
        if not option.positions(name)
    }


def _names_in(choice: String, strings: Mapping[str, String], only_alone: bool) -> Iterator[str]:
    for option in choice.options:
        for element in () if only_alone and len(option.elements) > 1 else option.elements:
            if element.known_as:
                yield element.known_as
            elif not element.literal:
                yield from _names_in(strings[element.name], strings, only_alone)
