"""A Code_Aster command file as the list of its commands, with their keywords evaluated."""

import ast
import re
import warnings
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from beremin.convert.expressions import Unknown, evaluate, keywords_of
from catalogs.errors import BereminError

_COMMAND = re.compile(r"[A-Z][A-Z0-9_]{2,}")
# These add fields to a result, or take some out. It stays the same result.
_SAME_RESULT = ("CALC_CHAMP", "CALC_ELEM", "CALC_NO")
_MOST_LIST_VALUES = 100_000

# Python's parser takes up to 700 bytes for each word, number or opening bracket.
_WORD, _MOST_WORDS = re.compile(r"[\w.]+|[(\[{'\"]"), 400_000


@dataclass(eq=False)
class Call:
    """A command, and also the concept that it produces."""

    line: int
    command: str
    name: str
    keywords: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Statement:
    """Python that would have to be run, such as a loop, and the commands that it holds."""

    line: int
    source: str
    commands: tuple[str, ...]


def read_script(text: str, name: str) -> list[Call | Statement]:
    """In the file's order."""
    if sum(1 for _ in islice(_WORD.finditer(text), _MOST_WORDS + 1)) > _MOST_WORDS:
        raise BereminError(
            f"{name} is larger than the limit of {_MOST_WORDS} words and numbers.",
            "Convert a copy that keeps only the materials, the solver and the post-processing.",
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = _Reader()
            for statement in ast.parse(text).body:
                reader.read(statement)
    except (SyntaxError, ValueError, RecursionError, MemoryError, OverflowError) as error:
        line, detail = getattr(error, "lineno", None), getattr(error, "msg", "it is too involved")
        raise BereminError(
            f"{name}{f', line {line}' if line else ''} is not Python 3 that can be read: {detail}.",
            "Mend that line. A print of Python 2 needs brackets.",
        ) from None
    return reader.items


def _command_of(node: ast.AST) -> str:
    name = node.func.id if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) else ""
    return name if _COMMAND.fullmatch(name) else ""


class _Reader:
    def __init__(self) -> None:
        self.items: list[Call | Statement] = []
        self._names: dict[str, Any] = {}

    def read(self, statement: ast.stmt) -> None:
        match statement:
            case ast.Expr(value=ast.Call() as call) if _command_of(call):
                self._call(call, "")
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Call() as call) if _command_of(
                call
            ):
                self._names[name] = self._call(call, name)
            case ast.Assign(targets=[ast.Name(id=name)], value=value) if not _commands_in(value):
                known = evaluate(value, self._names)
                if isinstance(known, Unknown):
                    self._forget(statement)
                self._names[name] = known
            case ast.AugAssign(target=ast.Name(id=name), op=kind, value=value) if not isinstance(
                self._names.get(name), list
            ):
                self._names[name] = evaluate(ast.BinOp(ast.Name(name), kind, value), self._names)
            case ast.Import() | ast.ImportFrom():
                pass
            case _:
                self._forget(statement)
                if commands := _commands_in(statement):
                    source = ast.unparse(statement).partition("\n")[0]
                    self.items.append(Statement(statement.lineno, source, commands))

    def _forget(self, statement: ast.stmt) -> None:
        """A name that a statement binds is no longer known, nor a list that it may change."""
        for node in ast.walk(statement):
            if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
                self._forget_name(node.id)
            elif isinstance(node, ast.Attribute | ast.Subscript) and isinstance(
                node.value, ast.Name
            ):
                may_change = isinstance(node, ast.Attribute) or not isinstance(node.ctx, ast.Load)
                if may_change and isinstance(self._names.get(node.value.id), list | dict):
                    self._forget_name(node.value.id)

    def _forget_name(self, name: str) -> None:
        value = self._names.get(name)
        shared = isinstance(value, list | dict)
        aliases = [other for other, own in self._names.items() if shared and own is value]
        self._names |= {one: Unknown(one) for one in (name, *aliases)}

    def _call(self, node: ast.Call, name: str) -> Any:
        """What the command's name is then bound to."""
        call = Call(node.lineno, _command_of(node), name, keywords_of(node, self._names))
        self.items.append(call)
        reused = call.keywords.get("RESULTAT" if call.command in _SAME_RESULT else "reuse")
        if isinstance(reused, Call) and (
            call.command in _SAME_RESULT or reused.command == call.command
        ):
            return reused
        if call.command in ("DEFI_LIST_REEL", "DEFI_LIST_ENTI"):
            try:
                return _listed(call.keywords)
            except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
                return Unknown(name)
        return call


def _commands_in(node: ast.AST) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(_command_of, ast.walk(node)))))


def blocks_of(value: Any) -> list[Any]:
    """One block, or a list of them, as a list."""
    return value if isinstance(value, list) else [] if value is None else [value]


def _listed(keywords: dict[str, Any]) -> list[float]:
    """The values of a DEFI_LIST_REEL."""
    if "VALE" in keywords:
        return blocks_of(keywords["VALE"])
    values = [keywords["DEBUT"]]
    for interval in blocks_of(keywords["INTERVALLE"]):
        start, end = values[-1], interval["JUSQU_A"]
        count = interval.get("NOMBRE") or round((end - start) / interval["PAS"])
        step = interval.get("PAS") or (end - start) / count
        if len(values) + count > _MOST_LIST_VALUES:
            raise OverflowError
        values += [*(start + step * index for index in range(1, int(count))), end]
    return values
