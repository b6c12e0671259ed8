"""The register of standard specimens. The catalogs and the operators both read it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SpecimenDeclaration:
    """A value of EPROUVETTE: its class under global_approach.specimens.kinds, and its keywords.

    It `needs` some and `takes` others. If it has a test record, `gauges` are its values of MESURE,
    the default first.
    """

    class_path: str
    title: str
    needs: tuple[str, ...]
    takes: tuple[str, ...] = ()
    gauges: tuple[str, ...] = ()

    @property
    def keywords(self) -> tuple[str, ...]:
        """All of them."""
        return (*self.needs, *self.takes)


_EDGE_CRACK = ("W", "A0", "B"), ("BN", "MODELISATION", "RAYON")
SPECIMENS = {
    "CT": SpecimenDeclaration(
        "compact.Compact", "compact tension", *_EDGE_CRACK, gauges=("LIGNE_CHARGE", "FACE")
    ),
    "SENB": SpecimenDeclaration(
        "bend.BendBar",
        "three-point bending",
        _EDGE_CRACK[0],
        ("PORTEE", *_EDGE_CRACK[1]),
        gauges=("LIGNE_CHARGE", "CMOD"),
    ),
    "AE": SpecimenDeclaration(
        "notched_bar.NotchedBar", "a notched round bar", ("DIAMETRE", "DIAMETRE_COL", "RAYON")
    ),
    "SSY": SpecimenDeclaration(
        "small_scale.SmallScaleYielding", "small-scale yielding", ("B",), ("RAYON",)
    ),
}
