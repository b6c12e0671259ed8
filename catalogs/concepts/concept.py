"""What a command produces and a later one refers to by name."""


class Concept:
    """A named product of a command. `kind` is how catalogs and messages call its type."""

    kind = ""
    name = ""
    title = ""


class Promise(Concept):
    """Stands for a concept while a command file is checked, before anything is computed."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
