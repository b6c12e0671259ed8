"""Tensors and vectors that were written a component at a time: stress_xx, stress_yy..."""

import re
from collections.abc import Iterable

_SPLIT_COMPONENT = re.compile(r"(.+?)[_ .]?([xyz]{2}|[123]{2})|(.+?)[_ .]([xyz])", re.IGNORECASE)


def families(names: Iterable[str]) -> dict[str, dict[str, str]]:
    """For each stem that several names share, the name of each component: {"S": {"11": "S11"}}."""
    by_stem: dict[str, dict[str, str]] = {}
    for name in names:
        if found := _SPLIT_COMPONENT.fullmatch(name):
            stem, component = filter(None, found.groups())
            by_stem.setdefault(stem, {})[component.upper()] = name
    return {stem: members for stem, members in by_stem.items() if len(members) > 1}
