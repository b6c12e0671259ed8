"""``beremin fit``."""

import re
from argparse import Namespace

from beremin import IMPR_GRAPHE, IMPR_TABLE, LIRE_TABLE, RECA_WEIBULL, workspace
from beremin.study.runner import warnings_logged
from beremin.tables.measures import measured_columns
from beremin.tables.writing import as_json
from catalogs.concepts.finding_kinds import Kind
from catalogs.concepts.table import Table
from catalogs.errors import BereminError, listing
from catalogs.journal import announce, collecting, log, warn

_FLAGS = {
    "METHODE": "--method",
    "CORR_BIAIS": "--unbiased",
    "NIVEAU_CONF": "--confidence",
    "SEPARATEUR": "--separator",
    "DECIMALE": "--decimal",
    "FEUILLE": "--sheet",
}
_MEASURE = re.compile(
    r"stress|strength|strain|sig|σ|contrainte|resist|résist|spannung|festig|tension|load|charge"
    r"|force|kraft|moment|press|tough|t[eé]nacit|kj|kic|jic|ctod|energ|[kmg]pa|ksi|psi|val|wert"
    r"|me[as]+ur|data|donn|sample|result|failure|fracture|ruptur|life|time|temps|dur[aé]|cycle"
    r"|hour|length|diam|displ|elong|open|speed|size|weibull|^(uts|mor|col|obs)$",
    re.IGNORECASE,
)


def fit_command(options: Namespace) -> int:
    """LIRE_TABLE, then RECA_WEIBULL on one of its columns."""
    with workspace.one_run() as files, warnings_logged() as doubts:
        try:
            fit = _fit(options)
        except BereminError as error:
            # The user typed flags, not keywords.
            for mistake in error.mistakes:
                flag = _FLAGS.get(str(mistake.keyword[-1])) if mistake.keyword else None
                mistake.place, mistake.keyword = flag or options.data, ()
                mistake.cure = re.sub("|".join(_FLAGS), lambda m: _FLAGS[m[0]], mistake.cure)
            raise

        if options.json:
            print(as_json({fit.name: fit}))
        else:
            IMPR_TABLE(TABLE=fit)
        files.commit()
    return int(options.strict and bool(doubts))


def _fit(options: Namespace) -> Table:
    table = LIRE_TABLE(
        FICHIER=options.data,
        SEPARATEUR=options.separator,
        DECIMALE=options.decimal,
        FEUILLE=options.sheet,
    )
    column = table.column(options.column) if options.column else _only_measure(table)
    log.info("fitting the column %s", column)
    with collecting() as findings:
        if len(table.columns) == 1 and not options.column:
            _warn_of_odd_name(column, options.data)
    announce(findings)
    fit = RECA_WEIBULL(
        ECHANTILLON={"VALE": {"TABLE": table, "NOM_PARA": column}},
        METHODE=options.method,
        CORR_BIAIS=options.unbiased,
        NIVEAU_CONF=options.confidence,
        TITRE=column,
        INFO=0,
    )
    fit.name = "FIT"
    if options.plot:
        IMPR_GRAPHE(TABLE=fit, FICHIER=options.plot)
    return fit


def _warn_of_odd_name(column: str, file_name: str) -> None:
    """In one column, nothing but its meaning tells a name from a specimen that has no value."""
    if re.fullmatch(r"[^\W\d_]{3,}( [^\W\d_]+)*", column) and not _MEASURE.search(column):
        warn(
            Kind.HEADER,
            f"{file_name}: the word {column!r} above the first value is taken for the column's "
            f'name. If it is a specimen, mend it; if not, confirm with --column "{column}".',
        )


def _only_measure(table: Table) -> str:
    candidates = measured_columns(table)
    if not candidates:
        cause = f"no column holds measurements. The columns are: {listing(table.columns)}."
        raise BereminError(cause, "Check the file, or name a column with --column.")
    if len(candidates) > 1:
        cause = f"several columns hold numbers: {listing(candidates)}."
        raise BereminError(cause, f'Choose one, as in --column "{candidates[-1]}".')
    return candidates[0]
