"""A study of a result: its risk, with a usual steel."""

from collections.abc import Iterator, Sequence

from beremin.cli.drafts.lines import quoted
from catalogs.errors import listing
from fe_results.equilibrium.axis import sign_of_other_axis
from fe_results.naming.quantities import Quantity, might_be
from fe_results.result import Result
from fe_results.source import Source


def _has(source: Source, quantity: Quantity) -> bool:
    return isinstance(Result(source).taken_for()[quantity], str)


def seems_about_x(source: Source) -> bool:
    """Whether a 2D result that names no model has the stresses of one whose axis is x."""
    is_open = source.mesh.dimension == 2 and not (source.model or source.mesh.is_cloud)
    return is_open and bool(sign_of_other_axis(Result(source)))


def study_of_result(
    sources: Sequence[Source], written: Sequence[str], is_table: bool
) -> Iterator[str]:
    """The lines of the command file, for the first of a file's results that has a stress."""
    stressed = [source for source in sources if _has(source, Quantity.STRESS)] or sources
    source = stressed[0]
    heated = [one for one in sources if one not in stressed and _has(one, Quantity.TEMPERATURE)]
    thermal = heated[0] if heated and not _has(source, Quantity.TEMPERATURE) else None
    files = f"FICHIER: {quoted(written[0] if len(written) == 1 else written)}"
    yield f"# A command file to start from, for {source.label}. Check every line marked EDIT."
    yield "# Paths are relative to this file."
    if is_table:
        yield f"- ROWS = LIRE_TABLE: {{{files}}}"
    yield "- RESULT = LIRE_RESU:"
    yield "    TABLE: ROWS" if is_table else f"    {files}"
    if len(sources) > 1:
        choices = f"  # EDIT: one of {listing(one.name for one in stressed)}" * (len(stressed) > 1)
        yield f"    NOM_RESU: {quoted(source.name)}{choices}"
    yield from _how_to_read(source)
    if thermal:
        yield f"- THERMAL = LIRE_RESU: {{{files}, NOM_RESU: {quoted(thermal.name)}}}"
    yield "- STEEL = DEFI_MATERIAU:  # EDIT: these are a ferritic steel's, in MPa and mm"
    yield "    WEIBULL: {M: 22., VOLU_REFE: 1.25E-4, SIGM_REFE: 2950.}"
    yield "- MATERIALS = AFFE_MATERIAU:"
    yield "    AFFE: {TOUT: OUI, MATER: STEEL}"
    if thermal:
        yield "    AFFE_VARC: {NOM_VARC: TEMP, EVOL: THERMAL}  # EDIT: it counts with WEIBULL_FO"
    yield from _risk(source)


def _how_to_read(source: Source) -> Iterator[str]:
    if source.mesh.dimension == 2 and not (source.model or source.mesh.is_cloud):
        yield "    # MODELISATION: AXIS  # EDIT: it is never guessed. AXIS, D_PLAN or C_PLAN"
        if seems_about_x(source):
            yield "    # AXE: X  # EDIT: with AXIS, since the stresses say that the axis is x"
    if not source.timed and len(source.steps) > 1:
        yield f"    LIST_INST: {[step.time for step in source.steps]}  # EDIT: the true instants"
    lacking = [one for one in (Quantity.STRESS, Quantity.PLASTIC_STRAIN) if not _has(source, one)]
    if lacking:
        names = listing(field.name for field in source.fields if not field.is_member)
        yield f"    # CHAMP:  # EDIT: the fields are {names}"
        yield from (
            f"    #   - {{NOM_CHAM: {quantity.value}, SOURCE: ...}}" for quantity in lacking
        )


def _risk(source: Source) -> Iterator[str]:
    yield "- RISK = POST_ELEM:"
    yield "    RESULTAT: RESULT"
    yield "    CHAM_MATER: MATERIALS"
    yield "    WEIBULL:"
    yield f"      TOUT: OUI  # or GROUP_MA, among: {listing(source.mesh.cell_groups)}"
    whole = (
        "1 if the volumes are whole" if source.mesh.is_cloud else "6.2832 in AXIS, or the thickness"
    )
    yield f"      # COEF_MULT: 1.  # EDIT: {whole}; x 2 per symmetry plane"
    if not (_has(source, Quantity.PLASTIC_STRAIN) or _has(source, Quantity.INDICATOR)):
        likely = " or ".join(might_be(source, Quantity.PLASTIC_STRAIN)[:3])
        scalars = (f.name for f in source.fields if len(f.components) == 1 and not f.is_member)
        hint = (
            f"It might be {likely}"
            if likely
            else f"Fields that might be one: {listing(scalars, 8)}"
        )
        reason = f"no plastic strain was found, so every point counts. {hint}"
        yield f"      PLASTICITE: SANS  # EDIT: {reason}"
    yield "- IMPR_TABLE: {TABLE: RISK}"
