"""A Code_Aster command file as the list of its commands, with their keywords evaluated."""

import ast
import re
import warnings
from dataclasses import dataclass
from itertools import islice
from typing import Any

from beremin.convert.expressions import Call, Unknown, command_of, evaluate, items_in, keywords_of
from beremin.convert.names import Bindings
from catalogs.errors import BereminError

# These add fields to a result, or take some out. It stays the same result.
_SAME_RESULT = ("CALC_CHAMP", "CALC_ELEM", "CALC_NO")
_MOST_LIST_VALUES = 100_000

# Python's parser takes up to 700 bytes for each word, number or opening bracket.
_WORD, _MOST_WORDS = re.compile(r"[\w.]+|[(\[{'\"]"), 400_000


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


class _Reader:
    def __init__(self) -> None:
        self.items: list[Call | Statement] = []
        self._names = Bindings()
        self._has_begun = self._has_ended = False

    def read(self, statement: ast.stmt) -> None:
        names = self._names
        # Code_Aster stops at FIN. What follows runs only if it is the next file, joined to it.
        if self._has_ended and "POURSUITE" not in _commands_in(statement):
            names.suspect(statement)
            if commands := _commands_in(statement):
                self.items.append(Call(statement.lineno, f"{commands[0]} after FIN", ""))
            return
        match statement:
            case ast.Expr(value=ast.Call() as call) if command_of(call):
                self._call(call, "")
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Call() as call) if command_of(
                call
            ):
                names.bind(name, self._call(call, name))
            case ast.Assign(targets=[ast.Name(id=name)], value=value) if not _commands_in(value):
                names.bind(name, self._value(value))
            case ast.AugAssign(target=ast.Name(id=name), op=kind, value=value) if isinstance(
                names.get(name), int | float | str
            ):
                names.bind(name, self._value(ast.BinOp(ast.Name(name, ast.Load()), kind, value)))
            case _:
                names.suspect(statement)
                if commands := _commands_in(statement):
                    source = ast.unparse(statement).partition("\n")[0]
                    self.items.append(Statement(statement.lineno, source, commands))

    def _value(self, node: ast.expr) -> Any:
        value = evaluate(node, self._names)
        self._suspect_unknowns(value)
        return value

    def _suspect_unknowns(self, value: Any) -> None:
        """An expression that is not understood may change what it names, or be an alias of it."""
        for one in items_in(value):
            if isinstance(one, Unknown) and one.node:
                self._names.suspect(one.node)

    def _call(self, node: ast.Call, name: str) -> Any:
        """What the command's name is then bound to."""
        call = Call(node.lineno, command_of(node), name, _copied(keywords_of(node, self._names)))
        self._suspect_unknowns(call.keywords)
        self.items.append(call)
        self._follow_the_job(call, node)
        reused = call.keywords.get("RESULTAT" if call.command in _SAME_RESULT else "reuse")
        if call.command == "DEFI_MATERIAU":
            _complete_material(call, reused)
        elif isinstance(reused, Call) and (
            call.command in _SAME_RESULT or reused.command == call.command
        ):
            return reused
        if isinstance(reused, Call):
            # It is changed in place, under every name that it has.
            reused.successor, call.name = call, name or reused.name
        if call.command in ("DEFI_LIST_REEL", "DEFI_LIST_ENTI"):
            try:
                return _listed(call.keywords)
            except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
                return Unknown(name)
        return call

    def _follow_the_job(self, call: Call, node: ast.Call) -> None:
        if call.command == "INCLUDE":
            self._names.suspect(node)
        elif call.command == "POURSUITE" and not self._has_begun:
            call.doubt = (
                "POURSUITE goes on from another file, which defines the result and the materials. "
                "Join the two, in their order, and convert that"
            )
        self._has_begun |= call.command in ("DEBUT", "POURSUITE")
        self._has_ended = call.command == "FIN"


def _complete_material(call: Call, reused: Any) -> None:
    """MATER gives a material the blocks of another. Its own cleavage data replace the other's."""
    base = call.keywords.get("MATER", reused)
    if not (isinstance(base, Call) and base.command == call.command):
        return
    own = {name: value for name, value in call.keywords.items() if name != "MATER"}
    cleaves = any(name.startswith("WEIBULL") for name in own)
    inherited = base.keywords.items()
    call.keywords = {n: v for n, v in inherited if not (cleaves and n.startswith("WEIBULL"))} | own
    call.doubt = base.doubt
    if cleaves and reused is base:
        base.doubt = f"line {call.line} changes this material after it has been assigned"


def _commands_in(node: ast.AST) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(command_of, ast.walk(node)))))


def _copied(value: Any) -> Any:
    """A command keeps its keywords as they were when it ran."""
    if isinstance(value, dict):
        return {name: _copied(item) for name, item in value.items()}
    return [_copied(item) for item in value] if isinstance(value, list) else value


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
