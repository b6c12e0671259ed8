"""The values of the Python expressions that can be known without running anything."""

import ast
import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    # On floats, so that a huge power overflows at once.
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "log": math.log,
}
_MATH_MODULES = ("math", "numpy", "np", "NP")
_MOST_ITEMS = 100_000
_COMMAND = re.compile(r"[A-Z][A-Z0-9_]{2,}")


@dataclass(frozen=True)
class Unknown:
    """A value that only running the file would give. `source` is how it is written."""

    source: str
    node: ast.expr | None = None


@dataclass(eq=False)
class Call:
    """A command, and also the concept that it produces.

    Its `successor` is the command that changes the concept in place, and its `doubt` says why it
    may not be what its keywords say.
    """

    line: int
    command: str
    name: str
    keywords: dict[str, Any] = field(default_factory=dict)
    successor: "Call | None" = None
    doubt: str = ""
    remarks: list[str] = field(default_factory=list)


def command_of(node: ast.AST) -> str:
    """The name of the command that a node calls, as in POST_ELEM() or CA.POST_ELEM(), if any."""
    function = node.func if isinstance(node, ast.Call) else None
    name = getattr(function, "id", None) or getattr(function, "attr", "")
    is_method = isinstance(function, ast.Attribute) and name.startswith(("EXTR_", "LIST_"))
    return name if _COMMAND.fullmatch(name) and not is_method else ""


def items_in(value: Any) -> Iterator[Any]:
    """All that is no list or block, within a value."""
    if isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from items_in(item)
    else:
        yield value


def evaluate(node: ast.expr, names: Mapping[str, Any]) -> Any:
    """A number, a text, a list, a dictionary for ``_F()``, a name's value, or `Unknown`."""
    try:
        return _evaluate(node, names)
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return Unknown(ast.unparse(node), node)


def _evaluate(node: ast.expr, names: Mapping[str, Any]) -> Any:
    match node:
        case ast.Constant(value=str() | int() | float() | None as value):
            return value
        case ast.Name(id=name) if name in names:
            return _as_it_is_now(names[name])
        case ast.Name(id="pi"):
            return math.pi
        case ast.Attribute(value=ast.Name(id=module), attr="pi") if (
            module in _MATH_MODULES and module not in names
        ):
            return math.pi
        case ast.Tuple(elts=items) | ast.List(elts=items):
            return _bounded([evaluate(item, names) for item in items])
        case ast.Subscript(value=whole, slice=index):
            return _evaluate(whole, names)[_evaluate(index, names)]
        case ast.UnaryOp(op=kind, operand=operand):
            return _arithmetic(_OPERATORS[type(kind)], _evaluate(operand, names))
        case ast.BinOp(left=left, op=kind, right=right):
            operands = _evaluate(left, names), _evaluate(right, names)
            if isinstance(kind, ast.Add) and {type(one) for one in operands} in ({list}, {str}):
                return _bounded(operands[0] + operands[1])
            return _arithmetic(_OPERATORS[type(kind)], *operands)
        case ast.Call(func=ast.Name(id="_F" | "dict"), args=[]):
            return keywords_of(node, names)
        case ast.Call(func=function, args=[argument], keywords=[]):
            module, _, name = ast.unparse(function).rpartition(".")
            if module in ("", *_MATH_MODULES) and (module or name) not in names:
                return _arithmetic(_FUNCTIONS[name], _evaluate(argument, names))
    raise ValueError("not known without running it")


def _as_it_is_now(value: Any) -> Any:
    """A value in which each concept is as the last command that changed it left it."""
    while isinstance(value, Call) and value.successor:
        value = value.successor
    if isinstance(value, list):
        value[:] = map(_as_it_is_now, value)
    elif isinstance(value, dict):
        value.update({name: _as_it_is_now(item) for name, item in value.items()})
    return value


def _arithmetic(operation: Callable[..., Any], *operands: object) -> float:
    if not all(isinstance(operand, int | float) for operand in operands):
        raise TypeError("not numbers")
    value = operation(*operands)
    if not math.isfinite(value):
        raise OverflowError
    return value


def _size(value: object) -> int:
    if isinstance(value, list | dict):
        return 1 + sum(map(_size, value.values() if isinstance(value, dict) else value))
    return len(value) if isinstance(value, str) else 1


def _bounded(value: Any) -> Any:
    """A few lines that double a list again and again must not fill the memory."""
    if _size(value) > _MOST_ITEMS:
        raise OverflowError
    return value


def keywords_of(call: ast.Call, names: Mapping[str, Any]) -> dict[str, Any]:
    """A call's keywords, without those that are None. An unknown ``**more`` is named OTHERS."""
    keywords: dict[str, Any] = {}
    for keyword in call.keywords:
        value = evaluate(keyword.value, names)
        if keyword.arg is None and isinstance(value, dict):
            keywords |= value
        elif value is not None:
            keywords[keyword.arg or "OTHERS"] = value
    return _bounded(keywords)
