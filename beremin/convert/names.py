"""What each name of a command file stands for, as long as nothing can have changed it."""

import ast
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from beremin.convert.expressions import Call, Unknown, command_of

# Python's ways to bind any name at all, and Code_Aster's.
_BINDS_ANY = {
    "exec", "eval", "execfile", "globals", "locals", "vars", "setattr", "__import__", "modules",
    "run_path", "f_globals", "INCLUDE",
}  # fmt: skip
_ONLY_READS = {"print", "len", "str", "repr", "range", "float", "int", "abs", "round", "sum"}
_READING_METHODS = ("get", "is", "has", "print", "EXTR_", "LIST_", "Valeurs", "Absc", "Ordo")
# A result that is continued in a loop is still the one in the MED file.
_GROWN_BY_REUSE = (
    "STAT_NON_LINE",
    "DYNA_NON_LINE",
    "MECA_STATIQUE",
    "THER_NON_LINE",
    "THER_LINEAIRE",
)
# Each call is held against every function. Past this many, it is taken to change anything.
_MOST_FUNCTIONS = 100
# The names that `from module import *` binds, where they are known.
_STARRED = {"math": dir(math), "numpy": np.__all__, "code_aster": (), "Utilitai": ()}


class Bindings(dict[str, Any]):
    """The values that are known. A name that is bound to anything else is in `unknown`."""

    def __init__(self) -> None:
        super().__init__()
        self.unknown: set[str] = set()
        # The lists and blocks that code which is not understood has had in hand, by their id.
        self._exposed: dict[int, Any] = {}
        # The bodies of the file's own functions, which any later call may run.
        self._bodies: list[ast.AST] = []
        self._may_hold_any_code = False

    def __getitem__(self, name: str) -> Any:
        value = super().__getitem__(name)
        if any(id(part) in self._exposed for part in _containers(value)):
            raise KeyError(name)
        return value

    def __contains__(self, name: object) -> bool:
        return super().__contains__(name) or name in self.unknown

    def bind(self, name: str, value: Any) -> None:
        """Give a name a value, which may be `Unknown`."""
        if isinstance(value, Unknown):
            self.pop(name, None)
            self.unknown.add(name)
        else:
            self[name] = value

    def suspect(self, code: ast.AST) -> None:
        """Forget whatever a piece of code that is not understood may change."""
        nodes = list(ast.walk(code))
        self._bodies += [n for n in nodes if isinstance(n, ast.FunctionDef | ast.Lambda)]
        if len(self._bodies) > _MOST_FUNCTIONS:
            self._bodies, self._may_hold_any_code = [], True
        self._suspect(code, runs=not isinstance(code, ast.FunctionDef))
        if not isinstance(code, ast.FunctionDef) and any(map(_may_run_users_code, nodes)):
            if self._may_hold_any_code:
                self._forget_all()
            for body in self._bodies:
                self._suspect_body(body)

    def _suspect_body(self, body: ast.AST) -> None:
        """A function binds only the names that it declares global, but may change any list."""
        for node in ast.walk(body):
            for name in node.names if isinstance(node, ast.Global) else ():
                self._forget(name)
            self._suspect_use(node)

    def _suspect(self, node: ast.AST, runs: bool) -> None:
        for name in _bound_by(node):
            self._forget(name)
        if isinstance(node, ast.Import | ast.ImportFrom):
            self._import(node)
        if isinstance(node, ast.FunctionDef):
            # Its defaults and its decorators are evaluated at once.
            for part in (node.args, *node.decorator_list):
                self._suspect(part, runs=True)
        if runs:
            self._suspect_use(node)
            for child in ast.iter_child_nodes(node):
                self._suspect(child, not isinstance(child, ast.FunctionDef))

    def _suspect_use(self, node: ast.AST) -> None:
        """What a node may do to the values that it names."""
        if getattr(node, "id", None) in _BINDS_ANY or getattr(node, "attr", None) in _BINDS_ANY:
            self._may_hold_any_code = True
            self._forget_all()
        for child in ast.iter_child_nodes(node):
            if not isinstance(child, ast.Name) or _only_reads(node):
                continue
            value = self.get(child.id)
            if isinstance(value, Call) and isinstance(node, ast.Attribute):
                if not node.attr.startswith(_READING_METHODS):
                    value.doubt = f"line {node.lineno} may change {child.id}"
            elif (
                isinstance(value, Call)
                and isinstance(node, ast.keyword)
                and node.arg == "reuse"
                and value.command not in _GROWN_BY_REUSE
            ):
                value.doubt = f"line {node.lineno} may change {child.id}"
            # To loop over a list, or to take an item, gives access to the items alone.
            gives_items = child is getattr(node, "iter", None) or (
                isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Load)
            )
            parts = list(_containers(value))[gives_items:]
            self._exposed |= {id(part): part for part in parts}

    def _import(self, node: ast.Import | ast.ImportFrom) -> None:
        for alias in node.names:
            module = (getattr(node, "module", None) or alias.name).partition(".")[0]
            if alias.name == "*" and module not in _STARRED:
                self._forget_all()
                continue
            name = alias.asname or alias.name.partition(".")[0]
            for bound in _STARRED[module] if name == "*" else [name]:
                self._forget(bound)
                if module in _STARRED and (isinstance(node, ast.Import) or not alias.asname):
                    # It has its usual meaning again, as pi and sqrt do.
                    self.unknown.discard(bound)

    def _forget(self, name: str) -> None:
        self.bind(name, Unknown(name))

    def _forget_all(self) -> None:
        """All but the models, whose MODELISATION the result's equilibrium checks later."""
        for name, value in list(self.items()):
            if getattr(value, "command", "") != "AFFE_MODELE":
                self._forget(name)


def _containers(value: Any) -> Iterator[Any]:
    """A list or a block, then those within it."""
    if isinstance(value, list | dict):
        yield value
        for item in value.values() if isinstance(value, dict) else value:
            if isinstance(item, list | dict):
                yield from _containers(item)


def _bound_by(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Name):
        return [] if isinstance(node.ctx, ast.Load) else [node.id]
    name = getattr(node, "name", None) or getattr(node, "rest", None)
    return [name] if isinstance(name, str) and not isinstance(node, ast.alias) else []


def _only_reads(node: ast.AST) -> bool:
    is_reader = isinstance(node, ast.Call) and getattr(node.func, "id", "") in _ONLY_READS
    return is_reader or isinstance(node, ast.Compare | ast.FormattedValue)


def _may_run_users_code(node: ast.AST) -> bool:
    if not isinstance(node, ast.Call) or _only_reads(node) or command_of(node):
        return False
    return getattr(node.func, "id", "") not in ("_F", "dict")
