"""The package keeps the one-way flow that docs/architecture.md draws."""

import ast
import pkgutil
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from pathlib import Path

import stringgrammar

PACKAGE = Path(stringgrammar.__file__).parent
# Each part may import only from the layers before its own.
LAYERS = [
    {"algorithms"},
    {"model"},
    {"support", "kernel"},
    {"lexicon"},
    {"cfg"},
    {"semantics"},
    {"read"},
    {"elimination"},
    {"engines", "sgc"},
    {"specialisation", "later_words"},
    {"diagnosis", "exporters", "growth"},
    {"generation", "masks"},
    {"assembly", "steps"},
    {"parser"},
    {"suites"},
    {"api"},
    {"comparison"},
    {"__init__"},
    {"workbench"},
    {"cli"},
    {"__main__"},
]
RANK = {part: rank for rank, layer in enumerate(LAYERS) for part in layer}
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imported_modules(path):
    """Those of the package, wherever the import stands: also in a function, or for annotations alone."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] == "stringgrammar":
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in names)


def part_of(module):
    return [*module.split("."), "__init__"][1]


def test_imports_run_one_way():
    backward = [
        f"{module} imports {other}"
        for module, path in MODULES.items()
        for other in imported_modules(path)
        if part_of(other) != part_of(module) and RANK[part_of(other)] >= RANK[part_of(module)]
    ]
    assert backward == []


def test_no_module_leads_back_to_itself():
    imports = {module: set(imported_modules(path)) for module, path in MODULES.items()}
    assert set(TopologicalSorter(imports).static_order()) >= set(MODULES)  # a CycleError names the circle


def test_the_command_starts_without_heavy_packages():
    heavy = {"lark", "matplotlib", "nltk", "numpy", "pandas", "tabulate", "tqdm"}
    program = "import sys, stringgrammar.cli.group; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert heavy.isdisjoint(loaded.split())


def test_parsing_from_the_cache_imports_neither_the_eliminator_nor_a_reader():
    program = "import sys; from stringgrammar.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    call = [sys.executable, "-c", program, "parse", "english-core", "He agrees."]
    *_, loaded = (subprocess.check_output(call, text=True).split() for _ in range(2))
    assert {"lark", "stringgrammar.elimination.pipeline", "stringgrammar.exporters.targets"}.isdisjoint(
        loaded
    )


def test_no_function_hides_a_module():
    for found in pkgutil.walk_packages([str(PACKAGE)], "stringgrammar."):
        if not found.name.endswith("__main__"):
            module = import_module(found.name)
            parent, _, name = found.name.rpartition(".")
            assert getattr(sys.modules[parent], name) is module


def test_what_the_calls_return_can_be_named():
    bnf = stringgrammar.eliminate(stringgrammar.load("salkoff"))
    returned = [
        bnf.stages[0],
        stringgrammar.report(bnf),
        stringgrammar.run_suite(bnf, "salkoff"),
        stringgrammar.transducer(bnf, limit=2),
        stringgrammar.affix_grammar(bnf),
        stringgrammar.Parser(bnf, "incremental").listen(),
    ]
    for value in returned:
        name = type(value).__name__
        assert name in stringgrammar.__all__ and getattr(stringgrammar, name) is type(value)
