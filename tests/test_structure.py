"""Rules for the source that neither ruff nor import-linter can hold."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import scbridge

ROOT = Path(__file__).parents[1]
PACKAGES = {"bridge": [], "kernels": ["kernels"], "patterns": ["patterns"], "sc": ["sc"]}


def read_modules():
    for folder, package in PACKAGES.items():
        for path in (ROOT / folder).rglob("*.py"):
            parts = path.relative_to(ROOT / folder).with_suffix("").parts
            name = ".".join(["scbridge", *package, *parts]).removesuffix(".__init__")
            yield name, path.read_text("utf-8")


def nodes(source, kinds):
    return [node for node in ast.walk(ast.parse(source)) if isinstance(node, kinds)]


def is_private(name):
    is_namedtuple_api = name in ("_asdict", "_fields", "_make", "_replace")
    return name.startswith("_") and not name.endswith("_") and not is_namedtuple_api


def imported_by(source, modules):
    """Anywhere in the file: for types, inside a function, or by a name given to importlib."""
    for node in nodes(source, ast.Import | ast.ImportFrom | ast.Call):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                yield whole if whole in modules else node.module
        elif "import_module" in ast.unparse(node) or "__import__" in ast.unparse(node):
            yield from (one.value for one in node.args if isinstance(one, ast.Constant))


def import_circles(modules):
    graph = {name: modules.keys() & imported_by(text, modules) for name, text in modules.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def shared_class_names(modules):
    homes = defaultdict(set)
    for name, source in modules.items():
        for node in nodes(source, ast.ClassDef):
            if "UGen" not in map(ast.unparse, node.bases):  # their names are SuperCollider's
                homes[node.name.lstrip("_")].add(name)
    return [f"{name} in {found}" for name, found in homes.items() if len(found) > 1]


def defined_in(source):
    for node in nodes(source, ast.FunctionDef | ast.ClassDef | ast.Name | ast.Attribute):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node.ctx, ast.Store) and isinstance(node, ast.Name):
            yield node.id
        elif isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self":
            yield node.attr


def foreign_private_uses(modules):
    """A subclass may use what it inherits, through `self`."""
    defined = {name: set(defined_in(source)) for name, source in modules.items()}
    ours = set().union(*defined.values())
    found = []
    for name, source in modules.items():
        used = [
            node.attr
            for node in nodes(source, ast.Attribute)
            if ast.unparse(node.value) not in ("self", "cls", "super()")
        ]
        used += [alias.name for node in nodes(source, ast.ImportFrom) for alias in node.names]
        foreign = ours.intersection(filter(is_private, used)) - defined[name]
        found += [f"{name} uses {member}" for member in sorted(foreign)]
    return found


def foreign_globals_set(modules):
    found = []
    for name, source in modules.items():
        imported = {
            alias.asname or alias.name
            for node in nodes(source, ast.Import | ast.ImportFrom)
            for alias in node.names
            if getattr(node, "module", alias.name).startswith("scbridge")
        }
        for node in nodes(source, ast.Attribute | ast.Subscript):
            owner = ast.unparse(node.value).partition(".")[0]
            if owner in imported and not isinstance(node.ctx, ast.Load):
                found.append(f"{name} sets {ast.unparse(node)}")
    return found


CHECKS = [import_circles, shared_class_names, foreign_private_uses, foreign_globals_set]


@pytest.mark.parametrize("check", CHECKS)
def test_the_source_has_no(check):
    assert check(dict(read_modules())) == []


@pytest.mark.parametrize(
    ("check", "breach"),
    [
        (import_circles, "if TYPE_CHECKING:\n    from scbridge.a import A"),
        (import_circles, "def f():\n    from scbridge import a"),
        (import_circles, "importlib.import_module('scbridge.a')"),
        (shared_class_names, "class _A: pass"),
        (foreign_private_uses, "def f(a):\n    return a._state"),
        (foreign_globals_set, "from scbridge import a\na.hook = print"),
        (foreign_globals_set, "from scbridge import a\na.names['x'] = 1"),
    ],
)
def test_each_check_sees_a_breach(check, breach):
    sound = "import scbridge.b\nclass A:\n    def __init__(self):\n        self._state = 0"
    assert not check({"scbridge.a": sound, "scbridge.b": ""})
    assert check({"scbridge.a": sound, "scbridge.b": breach})


def test_each_lazy_name_of_the_package_is_also_imported_where_the_checks_see_it():
    seen = {
        alias.asname: node.module
        for node in nodes((ROOT / "bridge/__init__.py").read_text("utf-8"), ast.ImportFrom)
        for alias in node.names
        if node.module.startswith("scbridge")
    }
    assert seen == {name: f"scbridge.{home}" for name, home in scbridge._HOMES.items()}
