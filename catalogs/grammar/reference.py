"""A catalog in words: `beremin help`, docstrings and the reference page."""

import textwrap
from collections.abc import Iterable, Iterator

from catalogs.grammar.declarations import UNIVERSAL, Block, Catalog, Simple


def _signature(entry: Simple | Block) -> str:
    if isinstance(entry, Block):
        words = "block, or list of blocks" if entry.many else "block"
    else:
        words = ("list of " if entry.many else "") + entry.type.describe()
        if entry.instead:
            words += f"; or {{{', '.join(entry.instead.keywords)}}}"
        if entry.default is not None:
            default = entry.default
            words += f"; default {', '.join(default) if isinstance(default, tuple) else default}"
    return words + ("; required" if entry.required else "")


def _text_lines(block: Block, indent: str) -> Iterator[str]:
    for name, entry in block.keywords.items():
        yield f"{indent}{name}  ({_signature(entry)})"
        yield textwrap.indent(textwrap.fill(entry.doc, 92 - len(indent)), indent + "    ")
        if isinstance(entry, Block):
            yield from _text_lines(entry, indent + "    ")
    for rule in block.rules:
        yield f"{indent}* {rule.describe()}"


def as_text(catalog: Catalog) -> str:
    """A command's keywords, for a terminal."""
    head = textwrap.fill(f"{catalog.name}: {catalog.body.doc}", 96)
    return "\n".join([head, "", *_text_lines(catalog.body, "  ")])


def _markdown_lines(block: Block, path: str) -> Iterator[str]:
    yield from ("", "| Keyword | Value | Meaning |", "|---|---|---|")
    for name, entry in block.keywords.items():
        signature = _signature(entry).replace("|", r"\|")
        yield f"| `{name}` | {signature} | {entry.doc} |"
    if block.rules:
        yield from ("", *(f"- {rule.describe()}" for rule in block.rules))
    for name, entry in block.keywords.items():
        if isinstance(entry, Block):
            yield from ("", f"### {path} / {name}")
            yield from _markdown_lines(entry, f"{path} / {name}")


def as_markdown(catalogs: Iterable[Catalog]) -> str:
    """The keyword reference page."""
    lines = [
        "# Keyword reference",
        "",
        "Generated from the catalogs by `beremin help --markdown`. "
        "Where a list is expected, one value will do.",
        "Every command also takes:",
        *_markdown_lines(Block("", UNIVERSAL), ""),
    ]
    for catalog in catalogs:
        produces = f" Produces a {catalog.produces}." if catalog.produces else ""
        lines += ["", f"## {catalog.name}", "", catalog.body.doc + produces]
        lines += _markdown_lines(catalog.body, catalog.name)
    return "\n".join(lines)
