"""Check keywords against a catalog, and report every mistake at once."""

from collections.abc import Iterable, Mapping, Sized
from typing import Any

from catalogs.concepts.concept import Concept
from catalogs.errors import BereminError, KeywordPath, Mistakes, suggest
from catalogs.grammar.declarations import FOREIGN, UNIVERSAL, Block, Catalog, Simple
from catalogs.grammar.keywords import Keywords
from catalogs.grammar.values import Names
from catalogs.place import Place


def validate(
    catalog: Catalog, written: object, names: Names | None = None, entry: int | None = None
) -> Keywords:
    """The typed keywords of one call.

    In a command file, `names` are the concepts so far, and `entry` the call's position.
    """
    checker = _Checker(names or {}, entry)
    keywords = checker.block(catalog.body, written, (catalog.name,))
    if checker.errors:
        raise Mistakes(checker.errors) if len(checker.errors) > 1 else checker.errors[0]
    return keywords


def _as_list(value: Any) -> list[Any]:
    if hasattr(value, "tolist"):
        value = value.tolist()
    single = isinstance(value, str | bytes | Mapping | Concept) or not isinstance(value, Iterable)
    return [value] if single else list(value)


def _is_empty_list(entry: Simple | Block, value: object) -> bool:
    is_sized = isinstance(value, Sized) and getattr(value, "ndim", 1) == 1
    is_list = is_sized and not isinstance(value, str | Mapping | Concept)
    return isinstance(entry, Simple) and entry.may_be_empty and is_list and not _as_list(value)


class _Checker:
    def __init__(self, names: Names, entry: int | None) -> None:
        self.names = names
        self.entry = entry
        self.errors: list[BereminError] = []

    def refuse(self, path: KeywordPath, cause: str, cure: str) -> None:
        self.errors.append(BereminError(cause, cure, path))

    def block(self, block: Block, written: object, path: KeywordPath) -> Keywords:
        keywords = Keywords(Place(path, self.entry))
        if not isinstance(written, Mapping):
            cure = f"Write {{KEYWORD: value, ...}}. The keywords are: {', '.join(block.keywords)}."
            self.refuse(path, f"{written!r:.80} is not a block of keywords.", cure)
            return keywords
        declared = {**block.keywords, **UNIVERSAL}
        misspelt = False
        for spelling, value in written.items():
            name = str(spelling).upper()
            if name not in declared:
                self.unknown(block, name, path)
                misspelt |= name not in FOREIGN and name not in block.foreign
            elif name in keywords.given:
                self.refuse((*path, name), "this keyword is given twice.", "Keep one of them.")
            elif value is not None and not _is_empty_list(declared[name], value):
                keywords.given.add(name)
                keywords[name] = self.keyword(declared[name], value, (*path, name))
        for concept in [one for one in keywords.values() if isinstance(one, Concept)]:
            keywords.update(
                {n: v for n, v in concept.brings.items() if n in declared and n not in keywords}
            )
        for name, entry in declared.items():
            if name in keywords:
                continue
            if isinstance(entry, Simple) and entry.default is not None:
                keywords[name] = entry.default
            # What seems to be missing is most often the keyword that was misspelt.
            elif entry.required and not misspelt:
                self.refuse(path, f"{name} is missing.", f"Add it. {entry.doc}")
        if not misspelt:
            self.rules(block, keywords)
        return keywords

    def unknown(self, block: Block, name: str, path: KeywordPath) -> None:
        advice = block.foreign.get(name) or FOREIGN.get(name)
        if advice:
            self.refuse((*path, name), "Code_Aster has this keyword; it has no use here.", advice)
        else:
            self.refuse(
                (*path, name), "unknown keyword.", suggest(name, block.keywords, "keywords")
            )

    def rules(self, block: Block, keywords: Keywords) -> None:
        brought = {n for one in keywords.values() if isinstance(one, Concept) for n in one.brings}

        def holds(condition: str) -> bool:
            name, _, word = condition.partition("=")
            return (
                word in _as_list(keywords.get(name)) if word else name in keywords.given | brought
            )

        refused = {name for name, value in keywords.items() if value is None}
        for rule in block.rules:
            if any("=" in c and c.partition("=")[0] in refused for c in rule.conditions):
                continue
            try:
                rule.check(holds)
            except BereminError as error:
                self.refuse((*keywords.place.path, *error.keyword), error.cause, error.cure)

    def keyword(self, entry: Simple | Block, value: object, path: KeywordPath) -> Any:
        if isinstance(entry, Simple) and entry.instead and isinstance(value, Mapping):
            return self.block(entry.instead, value, path)
        items = _as_list(value)
        if not items:
            self.refuse(path, "no value is given.", "Give one, or remove the keyword.")
            return None
        if len(items) > 1 and not entry.many:
            self.refuse(path, f"{len(items)} values are given.", "Give one.")
            return None
        paths = [(*path, index) for index in range(len(items))] if len(items) > 1 else [path]
        typed = [self.item(entry, item, at) for item, at in zip(items, paths, strict=True)]
        return typed if entry.many else typed[0]

    def item(self, entry: Simple | Block, value: object, path: KeywordPath) -> Any:
        if isinstance(entry, Block):
            return self.block(entry, value, path)
        try:
            return entry.type.convert(value, self.names)
        except BereminError as error:
            self.refuse(path, error.cause, error.cure)
            return None
