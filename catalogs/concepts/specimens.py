"""The register of standard specimens. The catalogs and the operators both read it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SpecimenDeclaration:
    """A value of EPROUVETTE: its class under global_approach.specimens.kinds, and its keywords.

    It `needs` some and `takes` others. If it has a test record, `gauges` are its values of MESURE,
    the default first. If laboratories test it, `headings` is how their tables name it, in capitals
    and with no signs.
    """

    class_path: str
    title: str
    needs: tuple[str, ...]
    takes: tuple[str, ...] = ()
    gauges: tuple[str, ...] = ()
    headings: str = ""

    @property
    def keywords(self) -> tuple[str, ...]:
        """All of them."""
        return (*self.needs, *self.takes)


_EDGE_CRACK = ("W", "A0", "B"), ("BN", "MODELISATION", "RAYON")
SPECIMENS = {
    "CT": SpecimenDeclaration(
        "compact.Compact",
        "compact tension",
        *_EDGE_CRACK,
        gauges=("LIGNE_CHARGE", "FACE"),
        headings=r"(\d*T|MINI|M)?(CT|COMPACT)(\d*T?)",
    ),
    "SENB": SpecimenDeclaration(
        "bend.BendBar",
        "three-point bending",
        _EDGE_CRACK[0],
        ("PORTEE", *_EDGE_CRACK[1]),
        gauges=("LIGNE_CHARGE", "CMOD"),
        headings=r"(\d*T)?(SEN?B|3PB|TPB|PCC?V?N?|BEND)(\d*T?)",
    ),
    "SENT": SpecimenDeclaration(
        "tension.TensionBar",
        "an edge crack pulled by clamps",
        *_EDGE_CRACK,
        gauges=("CMOD",),
        headings=r"SEN?TC?",
    ),
    "AE": SpecimenDeclaration(
        "notched_bar.NotchedBar",
        "a notched round bar",
        ("DIAMETRE", "DIAMETRE_COL", "RAYON"),
        headings=r"(AE|NT|RNB|NOTCHEDBAR)\d*",
    ),
    "SSY": SpecimenDeclaration(
        "small_scale.SmallScaleYielding", "small-scale yielding", ("B",), ("RAYON", "T_STRESS")
    ),
    "PLAQUE": SpecimenDeclaration(
        "plate.Plate",
        "a plate with a surface crack",
        ("A0", "C0", "B"),
        ("W", "FLEXION", "BIAXIALITE", "RAYON"),
    ),
}
