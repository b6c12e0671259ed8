"""Rules between the keywords of one block.

A rule speaks of conditions: ``"SY"`` holds when that keyword is given, and
``"METHODE=REGR_LINE"`` when it has that value, be it by default.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

from catalogs.errors import BereminError

Holds = Callable[[str], bool]


def _spell(conditions: tuple[str, ...], joint: str = ", ") -> str:
    return joint.join(condition.replace("=", ": ") for condition in conditions)


def _in_words(condition: str) -> str:
    name, _, word = condition.partition("=")
    return (
        f"{name} {'includes' if name.startswith('LIST_') else 'is'} {word}"
        if word
        else f"{name} is given"
    )


def _keyword(condition: str) -> tuple[str]:
    return (condition.partition("=")[0],)


class Rule(ABC):
    """A constraint on a block. `why` ends the message when it is broken."""

    def __init__(self, *conditions: str, why: str = "") -> None:
        self.conditions = conditions
        self.why = why

    @abstractmethod
    def check(self, holds: Holds) -> None:
        """Raise a `BereminError` if the rule is broken."""

    @abstractmethod
    def describe(self) -> str:
        """The rule as a sentence, for help."""


class AtMostOne(Rule):
    """No two of the conditions hold together."""

    def check(self, holds: Holds) -> None:
        met = tuple(filter(holds, self.conditions))
        if len(met) > 1:
            raise BereminError(
                f"{_spell(met, ' and ')} do not go together.",
                self.why or "Keep one of them.",
                _keyword(met[-1]),
            )

    def describe(self) -> str:
        first, *others = self.conditions
        if len(others) == 1 and "=" in first:
            return f"Where {_in_words(first)}, do not give {_spell(tuple(others))}."
        return f"Give at most one of {_spell(self.conditions)}."


class AtLeastOne(Rule):
    """One of the conditions holds, or more."""

    def check(self, holds: Holds) -> None:
        if not any(map(holds, self.conditions)):
            raise BereminError(
                f"one of {_spell(self.conditions)} is needed.", self.why or "Add one of them."
            )

    def describe(self) -> str:
        return f"Give at least one of {_spell(self.conditions)}."


class ExactlyOne(AtMostOne, AtLeastOne):
    """One of the conditions holds, and no other."""

    def check(self, holds: Holds) -> None:
        AtMostOne.check(self, holds)
        AtLeastOne.check(self, holds)

    def describe(self) -> str:
        return f"Give exactly one of {_spell(self.conditions)}."


class Needs(Rule):
    """Where the first condition holds, one of the others does."""

    def check(self, holds: Holds) -> None:
        first, *others = self.conditions
        if holds(first) and not any(map(holds, others)):
            cure = self.why or f"Add it, or remove {_keyword(first)[0]}."
            raise BereminError(self.describe(), cure, _keyword(first))

    def describe(self) -> str:
        first, *others = self.conditions
        if any(other.startswith("LIST_") and "=" in other for other in others):
            return f"{_spell((first,))} needs that {', or that '.join(map(_in_words, others))}."
        return f"{_spell((first,))} needs {_spell(tuple(others), ' or ')}."


def together(first: str, second: str) -> tuple[Rule, Rule]:
    """Both conditions hold, or neither."""
    return Needs(first, second), Needs(second, first)


class Unless(Rule):
    """A rule that is lifted where a condition holds."""

    def __init__(self, condition: str, rule: Rule) -> None:
        super().__init__(*rule.conditions)
        self._condition, self._rule = condition, rule

    def check(self, holds: Holds) -> None:
        if not holds(self._condition):
            self._rule.check(holds)

    def describe(self) -> str:
        return f"{self._rule.describe()[:-1]}, unless {_in_words(self._condition)}."
