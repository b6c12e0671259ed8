"""The values of the Python expressions that can be known without running anything."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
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


@dataclass(frozen=True)
class Unknown:
    """A value that only running the file would give. `source` is how it is written."""

    source: str


def evaluate(node: ast.expr, names: Mapping[str, Any]) -> Any:
    """A number, a text, a list, a dictionary for ``_F()``, a name's value, or `Unknown`."""
    try:
        return _evaluate(node, names)
    except (ArithmeticError, LookupError, TypeError, ValueError):
        return Unknown(ast.unparse(node))


def _evaluate(node: ast.expr, names: Mapping[str, Any]) -> Any:
    match node:
        case ast.Constant(value=str() | int() | float() | None as value):
            return value
        case ast.Name(id=name) if name in names and not isinstance(names[name], Unknown):
            return names[name]
        case ast.Name(id="pi") if "pi" not in names:
            return math.pi
        case ast.Attribute(value=ast.Name(id=module), attr="pi") if module in _MATH_MODULES:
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
            if module in ("", *_MATH_MODULES) and name not in names:
                return _arithmetic(_FUNCTIONS[name], _evaluate(argument, names))
    raise ValueError("not known without running it")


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
