"""The `form` and `inflection` statements of a `.sg` grammar."""

from stringgrammar.lexicon.inflection import STEM, ending_of
from stringgrammar.model.lexicon import Form, Inflected, Inflection, Respelling
from stringgrammar.read.sg.statements import Statements
from stringgrammar.read.syntax import Text


def forms_in(statements: Statements) -> tuple[Form, ...]:
    forms: dict[str, Form] = {}
    for name, *rules in statements.by_kind["form"]:
        if name in forms or name == STEM:
            raise name.error(f"there is already a form '{name}'; give all its spellings in one statement")
        forms[name] = Form(str(name), tuple(_respelling(*rule.children) for rule in rules))
    return tuple(forms.values())


def _respelling(ending: Text, replacement: Text, prefix: Text | None) -> Respelling:
    try:
        ending_of(ending)
    except ValueError as error:
        raise ending.error(str(error)) from None
    return Respelling(str(ending), str(replacement), str(prefix or ""))


def inflections_in(statements: Statements, forms: tuple[Form, ...]) -> tuple[Inflection, ...]:
    known = {STEM, *(form.name for form in forms)}
    inflections: dict[str, Inflection] = {}
    for name, *parts in statements.by_kind["inflection"]:
        if name in inflections:
            raise name.error(f"there is already an inflection '{name}'; rename one of them")
        inflected = (
            Inflected(form.among(known, "a form"), tuple((str(each), each.place) for each in added))
            for form, *added in (part.children for part in parts)
        )
        inflections[name] = Inflection(str(name), tuple(inflected))
    return tuple(inflections.values())
