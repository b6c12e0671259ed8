"""Joins each operator to its catalog."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

from catalogs.commands import CATALOGS
from catalogs.concepts.concept import Concept
from catalogs.grammar.keywords import Keywords
from catalogs.grammar.reference import as_text
from catalogs.grammar.validation import validate
from catalogs.journal import log

Product = TypeVar("Product")

_OPERATORS: dict[str, Callable[[Keywords], Any]] = {}
_LEVELS = {0: logging.WARNING, 2: logging.DEBUG}


def command(operator: Callable[[Keywords], Product]) -> Callable[..., Product]:
    """Turn an operator, named as its catalog is, into a function that takes the keywords."""
    catalog = CATALOGS[operator.__name__]
    _OPERATORS[catalog.name] = operator

    def call(**keywords: Any) -> Product:
        return execute(catalog.name, validate(catalog, keywords))

    call.__name__ = call.__qualname__ = catalog.name
    call.__module__ = "beremin"
    call.__annotations__["return"] = operator.__annotations__["return"]
    call.__doc__ = as_text(catalog)
    return call


def execute(name: str, keywords: Keywords) -> Any:
    """Run a command on validated keywords."""
    level = log.level
    log.setLevel(_LEVELS.get(keywords.get("INFO", 1), level))
    try:
        if "TITRE" in keywords:
            log.info("%s", keywords["TITRE"])
        with keywords.about():
            product = _OPERATORS[name](keywords)
    finally:
        log.setLevel(level)
    if isinstance(product, Concept):
        product.title = keywords.get("TITRE", product.title)
    return product
