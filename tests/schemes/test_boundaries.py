"""The layout of a scheme's index, and the rules of a notation, each have one owner."""

import ast
import re
from pathlib import Path

from kos.notation import NAMES
from kos.schemes.index.tables import TABLES

ROOT = Path(__file__).parents[2]


def nodes_in(*folders):
    for folder in folders:
        for path in sorted((ROOT / folder).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                yield path.relative_to(ROOT), node


def test_only_the_index_package_has_sql_on_its_tables():
    tables = "|".join(re.findall(r"TABLE (\w+)", TABLES))
    sql = re.compile(rf"\b(FROM|JOIN|INTO|UPDATE) ({tables})\b")
    folders = {
        path.parent.as_posix()
        for path, node in nodes_in("kos", "web")
        if isinstance(node, ast.Constant) and sql.search(str(node.value))
    }
    assert folders == {"kos/schemes/index"}


def test_schemes_name_no_particular_notation_system():
    for path, node in nodes_in("kos/schemes"):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("kos.notation"):
            assert node.module in ("kos.notation", "kos.notation.system"), path
            assert not {alias.name for alias in node.names} & set(NAMES), path
        if isinstance(node, ast.Constant):
            assert node.value not in NAMES, path
