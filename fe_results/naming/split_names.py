"""Which component of a tensor or of a vector a name stands for: SIXY, S12, stress_01, disp_r...

Every reader asks here. A name alone does not tell: stress_11 is XX beside stress_33, YY beside
stress_00, and a mere place in storage beside stress_14. So each is judged with all the names that
share its stem, and one that cannot be placed for certain is left unplaced.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import product

_UNIT = re.compile(r"\s*([(\[][^()\[\]]*[)\]])$")
_NUMBERED = re.compile(r"(.*?)[_ .:]?(\d+)", re.DOTALL)
_LETTERED = re.compile(r"(.*?)([_ .:]?)([xyz]{2}|[xyzr])", re.IGNORECASE | re.DOTALL)
_STORED = re.compile(r"(.*stress)_(\d{1,3})(?:_(\d{1,3}))?", re.IGNORECASE)
# With no separator, a single letter is an axis after these stems only: "index" is no component.
_BARE_STEM = re.compile(r"(?i)|[sudvf]|rf|dr|sig(ma)?|σ|disp(lacements?)?")
_NORMAL_STEM, _SHEAR_STEM = re.compile(r"(?i)s|sig(ma)?|σ"), re.compile(r"(?i)tau|τ")

# For each stem, the name of each component: {"S": {"XX": "S11", "XY": "S12"}}.
Families = dict[str, dict[str, str]]


def _by_digits(members: Mapping[str, str], rank: int) -> dict[str, str]:
    """Digits are indices only if every number of the stem is one. With a 0, they count from 0."""
    digits = "012" if "0" * rank in members.values() else "123"
    if not all(len(own) == rank and set(own) <= set(digits) for own in members.values()):
        return {}
    return {name: own.translate(str.maketrans(digits, "XYZ")) for name, own in members.items()}


def _by_letters(members: Mapping[str, str], rank: int) -> dict[str, str]:
    letters = set(members.values())
    if rank == 1:
        # In an axisymmetric model, r is our x and z our y.
        meaning = {"R": "X", "Z": "Y"} if letters == {"R", "Z"} else {a: a for a in "XYZ"}
    else:
        meaning = {own: own for own in letters if len(own) == 2}
        # Ansys writes SX, SY and SZ beside SXY.
        if meaning and not letters & {"XX", "YY", "ZZ"}:
            meaning |= {axis: 2 * axis for axis in "XYZ"}
    return {name: meaning[own] for name, own in members.items() if own in meaning}


def _placed(names: Iterable[str], rank: int) -> dict[tuple[str, str, bool], dict[str, str]]:
    """By stem, unit and whether they are numbered: the axes of the names that can be placed."""
    groups: dict[tuple[str, str, bool], dict[str, str]] = {}
    for name in names:
        unit = found[1] if (found := _UNIT.search(name)) else ""
        bare = _UNIT.sub("", name)
        if found := _NUMBERED.fullmatch(bare):
            groups.setdefault((found[1], unit, True), {})[name] = found[2]
        elif (found := _LETTERED.fullmatch(bare)) and (
            found[2] or len(found[3]) == 2 or _BARE_STEM.fullmatch(found[1])
        ):
            groups.setdefault((found[1], unit, False), {})[name] = found[3].upper()
    for key in [key for key in groups if _SHEAR_STEM.fullmatch(key[0])]:
        normal = [own for own in groups if _NORMAL_STEM.fullmatch(own[0]) and own[1:] == key[1:]]
        if len(normal) == 1 and not {*groups[key].values()} & {*groups[normal[0]].values()}:
            groups[normal[0]] |= groups.pop(key)
    return {key: (_by_digits if key[2] else _by_letters)(own, rank) for key, own in groups.items()}


def axes_of(names: Sequence[str], rank: int) -> list[str]:
    """For each name, its axes in a vector (`rank` 1) or a tensor (2), such as YX; or nothing."""
    placed = {name: axes for own in _placed(names, rank).values() for name, axes in own.items()}
    return [placed.get(name, "") for name in names]


def families(names: Iterable[str]) -> Families:
    """The tensors and the vectors that some scalars make up.

    Of two sets with one stem, the more complete is taken. A set that has a component twice is not.
    """
    every = list(names)
    # A vector is not made of numbered scalars, which are more often values at points.
    candidates = [
        (stem, members)
        for rank in (2, 1)
        for (stem, _, is_numbered), members in _placed(every, rank).items()
        if 1 < len(members) == len(set(members.values())) and not (rank == 1 and is_numbered)
    ]
    found: Families = {}
    for stem, members in sorted(candidates, key=_completeness, reverse=True):
        if stem:
            found.setdefault(stem, {axes: name for name, axes in members.items()})
    return found


def _completeness(candidate: tuple[str, Mapping[str, str]]) -> tuple[int, int]:
    axes = {"".join(sorted(own)) for own in candidate[1].values()}
    return max(map(len, axes)), len(axes)


def stored_runs(names: Iterable[str]) -> dict[str, list[str]]:
    """Albany's stresses, whose suffixes only count places in storage: for each, its names in order.

    The suffixes run from 1 with no gap, as in _01 to _45 or _1_1 to _2_8, the first fastest.
    """
    by_stem: dict[str, dict[tuple[int, int], str]] = {}
    for name in names:
        if found := _STORED.fullmatch(name):
            by_stem.setdefault(found[1], {})[int(found[3] or 1), int(found[2])] = name
    runs = {}
    for stem, members in by_stem.items():
        slow, fast = (range(1, max(places) + 1) for places in zip(*members, strict=True))
        if len(slow) * len(fast) == len(members) and sorted(members) == list(product(slow, fast)):
            runs[stem] = [members[place] for place in sorted(members)]
    return runs
