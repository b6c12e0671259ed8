"""A translation as the text of a command file, with whatever needs the user marked EDIT."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from beremin.convert.script import Statement
from beremin.convert.translation import Converted, Edit, Translation
from catalogs.commands import CATALOGS
from catalogs.concepts.concept import Concept, Placeholder
from catalogs.errors import BereminError, KeywordPath
from catalogs.grammar.validation import validate

Reasons = Mapping[KeywordPath, str]


def as_yaml(translation: Translation, source_name: str) -> Iterator[str]:
    """Its lines."""
    yield f"# The post-processing of {_one_line(source_name)}. Paths are relative to this file."
    yield from (f"# EDIT: {doubt}." for doubt in translation.doubts)
    if translation.dropped:
        yield "# Dropped, as the solver's work or as changing no number here:"
        yield from (f"#   {line}" for line in translation.dropped)
    names: dict[str, Concept] = {}
    for entry in translation.entries:
        yield ""
        if isinstance(entry, Statement):
            yield f"# EDIT: line {entry.line} is not converted: {_one_line(entry.source)}"
            yield f"#   Write its commands here: {', '.join(entry.commands)}."
            continue
        reasons = _mistakes(entry, names)
        names[entry.name] = Placeholder(CATALOGS[entry.command].produces or "")
        yield from (f"# {_one_line(remark)}" for remark in entry.remarks)
        heading = f"- {entry.name} = {entry.command}:" if entry.name else f"- {entry.command}:"
        yield heading + " {}" * (not entry.keywords) + _mark(entry.doubt or reasons.get(()))
        yield from _block(entry.keywords, (), reasons, "    ")


def _mistakes(entry: Converted, names: Mapping[str, Concept]) -> Reasons:
    """What the catalog would refuse, by the path of each keyword."""
    try:
        validate(CATALOGS[entry.command], _plain(entry.keywords), names)
    except BereminError as error:
        return {one.keyword[1:]: f"{one.cause} {one.cure}" for one in reversed(error.mistakes)}
    return {}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.value if isinstance(value, Edit) else value


def _one_line(text: str) -> str:
    return _printable(" ".join(text.split()))


def _printable(text: str) -> str:
    """YAML takes a control character only as an escape."""
    return "".join(one if one.isprintable() else f"\\U{ord(one):08x}" for one in text)


def _mark(reason: str | None) -> str:
    return f"  # EDIT: {_one_line(reason)}" if reason else ""


def _block(
    keywords: Mapping[str, Any], path: KeywordPath, reasons: Reasons, indent: str
) -> Iterator[str]:
    for name, value in keywords.items():
        at = (*path, name.upper())
        if isinstance(value, dict) and value:
            yield f"{indent}{name}:{_mark(reasons.get(at))}"
            yield from _block(value, at, reasons, indent + "  ")
        elif isinstance(value, list) and any(isinstance(item, dict) for item in value):
            yield f"{indent}{name}:{_mark(reasons.get(at))}"
            for index, item in enumerate(value):
                if isinstance(item, dict) and item:
                    yield f"{indent}  -{_mark(reasons.get((*at, index)))}"
                    yield from _block(item, (*at, index), reasons, indent + "    ")
                else:
                    reason = _reason(item, (*at, index), reasons)
                    yield f"{indent}  - {_inline(item)}{_mark(reason)}"
        else:
            yield f"{indent}{name}: {_inline(value)}{_mark(_reason(value, at, reasons))}"


def _edits(value: Any) -> Iterator[Edit]:
    if isinstance(value, Edit):
        yield value
    elif isinstance(value, list):
        for item in value:
            yield from _edits(item)


def _reason(value: Any, path: KeywordPath, reasons: Reasons) -> str | None:
    within = (reason for at, reason in reasons.items() if at[: len(path)] == path)
    return next((edit.reason for edit in _edits(value)), None) or next(within, None)


def _inline(value: Any) -> str:
    if isinstance(value, Edit):
        return _inline(value.value)
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{name}: {_inline(item)}" for name, item in value.items()) + "}"
    if isinstance(value, float):
        # Fifteen digits undo the rounding of a line of arithmetic.
        return repr(float(f"{value:.15g}"))
    is_plain = (
        re.fullmatch(r"[\w./][\w./-]*|-\d+", str(value), re.ASCII) and str(value).lower() != "null"
    )
    return str(value) if is_plain else _printable(json.dumps(str(value), ensure_ascii=False))
