"""Rewrites, line for line, what people type in a command file but YAML does not take."""

import re

_QUOTED_OR_COMMENT = r"""(?<![^\s,:\[{(])(?:"(?:[^"\n]*)"|'[^'\n]*')|(?<!\S)#[^\n]*"""
_DOUBLE_QUOTED = re.compile(r'(?<![^\s,:\[{(])"(?:[^"\n\\]|\\.)*"')
_PROGRAM_ESCAPES = re.compile(r'\\(?:[\\"/]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|x[0-9a-fA-F]{2})')
_TUPLE = re.compile(r"(?<=:)\s+(\()[^()]*(\))(?=[ ]*(?:[,}\]]|$))", re.MULTILINE)


def as_yaml(text: str) -> str:
    """Tabs and hard spaces become blanks, and tuples lists. Paths keep their backslashes."""
    text = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(4), text)
    text = re.sub("[\t\u00a0\u202f]", " ", text)
    text = _DOUBLE_QUOTED.sub(_keep_backslashes, text)
    masked = re.sub(_QUOTED_OR_COMMENT, _mask, text)
    letters = list(text)
    for found in _TUPLE.finditer(masked):
        letters[found.start(1)], letters[found.start(2)] = "[", "]"
    return "".join(letters)


def _mask(found: re.Match[str]) -> str:
    return (" " if found[0].startswith("#") else "_") * len(found[0])


def _keep_backslashes(quoted: re.Match[str]) -> str:
    """In "runs\\new.rmed" a person means a folder. A program would have doubled the backslash."""
    if "\\" not in _PROGRAM_ESCAPES.sub("", quoted[0]):
        return quoted[0]
    return quoted[0].replace("\\", "\\\\")
