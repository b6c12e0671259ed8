"""What a command produces and a later one refers to by name."""

from collections.abc import Mapping, Sequence

from catalogs.concepts.findings import Finding
from catalogs.errors import BereminError


class Concept:
    """A named product of a command. `kind` is how catalogs and messages call its type.

    `findings` are those of the command that made it, and `inherited` the doubts on its inputs.
    `brings` holds values for keywords that a block which names it may then leave out.
    """

    kind = ""
    name = ""
    title = ""
    findings: Sequence[Finding] = ()
    inherited: Sequence[Finding] = ()
    brings: Mapping[str, object] = {}

    @property
    def doubts(self) -> list[Finding]:
        """Every reason to doubt it, its own and those of what it was made from."""
        every = dict.fromkeys([*self.findings, *self.inherited])
        return [finding for finding in every if finding.is_doubt]

    def take_findings(self, own: Sequence[Finding], inherited: Sequence[Finding]) -> None:
        """Called once, when the command that makes it has ended."""
        self.findings, self.inherited = list(own), list(inherited)


class Placeholder(Concept):
    """Stands for a concept while a command file is checked, before anything is computed."""

    def __init__(self, kind: str, brings: Sequence[str] = ()) -> None:
        self.kind, self.brings = kind, dict.fromkeys(brings, self)


class Unsaved(Concept):
    """What a pickle keeps of a result, which refers to open files. Any command refuses it.

    A pickle that failed would lose whatever a Code_Aster job saves after it.
    """

    def __init__(self, name: str) -> None:
        self.name = name

    def refusal(self) -> BereminError:
        """For whoever is given it."""
        cause = f"the result {self.name} was not kept by POURSUITE, or by pickle."
        return BereminError(cause, "Run the command that made it again, and those that took it.")
