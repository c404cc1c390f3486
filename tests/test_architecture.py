"""Imports point one way, and modules keep out of each other's private members."""

import ast
import graphlib
from functools import cache

from cases import ROOT

PACKAGES = [
    "version",
    "_util",
    "structure",
    "bdd",
    "signature",
    "distributions",
    "dependence",
    "reliability",
    "allocation",
    "simulation",
    "drawing",
    "io",
    "presentation",
    "api",
    "cli",
    "__init__",
    "__main__",
]
ALLOWED_REACHES = {
    ("cli.workers", "_exit"): "os._exit is public: it ends a worker whose parent has gone, without clean-up",
    (
        "_util.checks",
        "_getframe",
    ): "warnings.warn can skip a package's frames by itself only from Python 3.12",
    ("_util.dask", "_client"): "Dask has no public way to ask whether an executor's scheduler is lost",
    ("distributions.adapters", "_pdf"): "SciPy has no public way to ask whether a density has a formula",
    ("simulation.ages", "_ppf"): "SciPy has no public way to ask whether a law's quantiles have a formula",
}


@cache
def modules():
    """Each module's dotted name within the package, and its syntax tree."""
    found = []
    for path in sorted((ROOT / "structgraph").rglob("*.py")):
        name = ".".join(path.relative_to(ROOT / "structgraph").with_suffix("").parts)
        found.append((name, ast.parse(path.read_text(encoding="utf-8"))))
    return found


def imports(name, tree):
    """What the module imports from the package, anywhere: in functions and under TYPE_CHECKING too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = [*name.split(".")[: -node.level], *filter(None, [node.module])]
            yield from (".".join([*base, alias.name]) for alias in node.names)
        elif isinstance(node, ast.Import | ast.ImportFrom):
            sources = (
                [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
            )
            assert not any(source.startswith("structgraph") for source in sources), (
                f"{name}: import relatively"
            )


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def reaches(name, tree):
    """The private names that the module uses, on something other than itself, but doesn't define."""
    defined, used = set(), {target.rpartition(".")[2] for target in imports(name, tree)}
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            defined.add(node.name)
        elif isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
            defined.add(node.target.id)
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in ("self", "cls"):
            defined.add(node.attr)
        elif isinstance(node, ast.Attribute):
            used.add(node.attr)
        elif isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("getattr", "setattr", "hasattr"):
            used.add(str(getattr(node.args[1], "value", "")))
    return set(filter(is_private, used - defined))


def test_imports_point_only_up_the_list():
    for name, tree in modules():
        allowed = PACKAGES[: PACKAGES.index(name.split(".")[0]) + 1]
        assert [target for target in imports(name, tree) if target.split(".")[0] not in allowed] == [], name


def test_the_search_knows_nothing_of_lives():
    """It takes the structure, its diagrams, and tables."""
    allowed = (
        "_util.",
        "structure.",
        "bdd.",
        "signature.",
        "allocation.search.",
        "reliability.structure_function.",
    )
    allowed += (
        "reliability.query.NEGLIGIBLE",
        *(f"reliability.grouped.{name}." for name in ("choice", "layers", "stages")),
    )
    for name, tree in modules():
        if name.startswith("allocation.search."):
            assert [target for target in imports(name, tree) if not target.startswith(allowed)] == [], name


def test_no_modules_import_each_other_in_a_cycle():
    trees = dict(modules())
    needs = {
        name: {target if target in trees else target.rpartition(".")[0] for target in imports(name, tree)}
        for name, tree in trees.items()
    }
    assert set(graphlib.TopologicalSorter(needs).static_order()) >= set(trees)


def test_each_reach_into_private_members_has_its_reason():
    found = {(name, member) for name, tree in modules() for member in reaches(name, tree)}
    assert found == set(ALLOWED_REACHES)
    assert len(found) <= 10


def test_the_checks_see_lazy_imports_and_reaches():
    tree = ast.parse(
        "def f(model):\n    from ..api import study\n    return model._basis, getattr(model, '_x')"
    )
    assert list(imports("structure.graph", tree)) == ["api.study"]
    assert reaches("structure.graph", tree) == {"_basis", "_x"}
