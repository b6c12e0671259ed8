"""The standard specimens: one class in one file for each, on the bases in `base`."""

import importlib
from collections.abc import Mapping
from typing import Any

from catalogs.concepts.specimens import SPECIMENS
from global_approach.specimens.kinds.base import Specimen


def specimen_of(keywords: Mapping[str, Any]) -> Specimen:
    """The specimen that EPROUVETTE names, with those of the keywords that it declares."""
    name = keywords["EPROUVETTE"]
    declared = SPECIMENS[name]
    module, _, title = declared.class_path.partition(".")
    kind = getattr(importlib.import_module(f"{__name__}.{module}"), title)
    return kind(name, {one: keywords[one] for one in declared.keywords if one in keywords})
