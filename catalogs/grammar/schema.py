"""The catalogs as a JSON Schema, with which editors complete and check command files."""

from collections.abc import Iterable

from catalogs.grammar.declarations import UNIVERSAL, Block, Catalog, Simple
from catalogs.grammar.rules import ExactlyOne
from catalogs.grammar.values import Schema, any_case

_TUPLE = {"type": "string", "pattern": r"^\(.*\)$"}

# A simulated specimen brings its load, so that a file may leave it out.
_BROUGHT = ("CHARGE",)


def _block(block: Block) -> Schema:
    entries = {**block.keywords, **UNIVERSAL}
    schema: Schema = {
        "type": "object",
        "properties": {name: _entry(entry) for name, entry in entries.items()},
        "required": [
            name for name, entry in entries.items() if entry.required and name not in _BROUGHT
        ],
        "additionalProperties": False,
    }
    choices = [
        {"oneOf": [{"required": [name]} for name in rule.conditions]}
        for rule in block.rules
        if isinstance(rule, ExactlyOne) and set(rule.conditions) <= set(entries)
    ]
    return schema | ({"allOf": choices} if choices else {})


def _entry(entry: Simple | Block) -> Schema:
    one = _block(entry) if isinstance(entry, Block) else entry.type.schema()
    forms = [one]
    if entry.many:
        least = 0 if isinstance(entry, Simple) and entry.may_be_empty else 1
        forms.append({"type": "array", "items": one, "minItems": least})
    described: Schema = {"description": entry.doc}
    if isinstance(entry, Simple):
        forms += [_TUPLE] if entry.many else []
        forms += [_block(entry.instead)] if entry.instead else []
        if entry.default is not None:
            default = entry.default
            described["default"] = list(default) if isinstance(default, tuple) else default
    return described | ({"anyOf": forms} if len(forms) > 1 else one)


def json_schema(catalogs: Iterable[Catalog]) -> Schema:
    """The schema of a command file whose keywords are in upper case."""
    definitions, plain, named = {}, {}, {}
    for catalog in catalogs:
        definitions[catalog.name] = {"description": catalog.body.doc, **_block(catalog.body)}
        plain[catalog.name] = {"$ref": f"#/definitions/{catalog.name}"}
        assignment = r"([^=\s]+\s*=\s*)?" if catalog.produces else ""
        named[f"^{assignment}{any_case(catalog.name)}$"] = plain[catalog.name]
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A beremin command file",
        "type": "array",
        "items": {
            "type": "object",
            "minProperties": 1,
            "maxProperties": 1,
            "properties": plain,
            "patternProperties": named,
            "additionalProperties": False,
        },
        "definitions": definitions,
    }
