"""Joins each operator to its catalog."""

import logging
from collections.abc import Callable, Iterator
from functools import update_wrapper
from typing import Any, TypeVar

from beremin import signatures
from catalogs.commands import CATALOGS
from catalogs.concepts.concept import Concept
from catalogs.concepts.findings import Finding
from catalogs.concepts.material import Material, MaterialField
from catalogs.grammar.keywords import Keywords
from catalogs.grammar.reference import as_text
from catalogs.grammar.validation import validate
from catalogs.journal import announce, collecting, log

Product = TypeVar("Product")

_OPERATORS: dict[str, Callable[[Keywords], Any]] = {}
_LEVELS = {0: logging.WARNING, 2: logging.DEBUG}

# The functions that `beremin` exports, by name.
COMMANDS: dict[str, Callable[..., Any]] = {}


def command(operator: Callable[[Keywords], Product]) -> Callable[..., Product]:
    """Turn an operator, named as its catalog is, into a function that takes the keywords."""
    catalog = CATALOGS[operator.__name__]
    _OPERATORS[catalog.name] = operator

    def call(**keywords: Any) -> Product:
        return execute(catalog.name, validate(catalog, keywords))

    # The catalog does the checking, so a keyword may have any letter case.
    update_wrapper(call, getattr(signatures, catalog.name))
    call.__module__, call.__doc__ = "beremin", as_text(catalog)
    COMMANDS[catalog.name] = call
    return call


def execute(name: str, keywords: Keywords) -> Any:
    """Run a command on validated keywords. Its doubts become warnings, also if it is refused."""
    level = log.level
    log.setLevel(_LEVELS.get(keywords.get("INFO", 1), level))
    findings: list[Finding] = []
    try:
        if "TITRE" in keywords:
            log.info("%s", keywords["TITRE"])
        with collecting() as findings, keywords.place.blamed():
            product = _OPERATORS[name](keywords)
    finally:
        log.setLevel(level)
        announce(findings, callers=2)
    if isinstance(product, Concept):
        product.title = keywords.get("TITRE", product.title)
        inherited = [doubt for concept in _inputs(keywords) for doubt in concept.doubts]
        product.take_findings(findings, [one for one in inherited if one not in findings])
    return product


def _inputs(value: object) -> Iterator[Concept]:
    """The results, tables and functions among some keywords.

    A material's doubts count only where its parameters do, which the operator alone knows.
    """
    if isinstance(value, Keywords | list):
        for item in value.values() if isinstance(value, Keywords) else value:
            yield from _inputs(item)
    elif isinstance(value, Concept) and not isinstance(value, Material | MaterialField):
        yield value
