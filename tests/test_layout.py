"""The package keeps the one-way flow that docs/architecture.md draws."""

import ast
import subprocess
import sys
from pathlib import Path

import stringgrammar

PACKAGE = Path(stringgrammar.__file__).parent
# Each part may import only from the layers before its own.
LAYERS = [
    {"algorithms"},
    {"model"},
    {"saving"},
    {"store"},
    {"read"},
    {"eliminate"},
    {"parse", "semantics"},
    {"engines", "specialisation"},
    {"diagnosis", "export", "report"},
    {"generation"},
    {"parser"},
    {"scoring"},
    {"api"},
    {"__init__", "cli"},
    {"__main__"},
]
RANK = {part: rank for rank, layer in enumerate(LAYERS) for part in layer}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for package, *rest in ((prefix + alias.name).split(".") for alias in node.names):
                if package == "stringgrammar":
                    yield rest[0] if rest else "__init__"


def test_imports_run_one_way():
    backward = [
        f"{path.relative_to(PACKAGE)} imports {other}"
        for path in PACKAGE.rglob("*.py")
        for own in [path.relative_to(PACKAGE).parts[0].removesuffix(".py")]
        for other in imported_parts(path)
        if other != own and RANK[other] >= RANK[own]
    ]
    assert backward == []


def test_the_command_starts_without_heavy_packages():
    heavy = {"lark", "matplotlib", "nltk", "numpy", "pandas", "tabulate", "tqdm"}
    program = "import sys, stringgrammar.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert heavy.isdisjoint(loaded.split())


def test_the_public_calls_are_not_shadowed_by_subpackages():
    bnf = stringgrammar.eliminate(stringgrammar.load("salkoff"))
    stringgrammar.export(bnf, "lark")
    stringgrammar.report(bnf)
    assert all(
        callable(getattr(stringgrammar, name)) for name in stringgrammar.__all__ if name != "__version__"
    )
