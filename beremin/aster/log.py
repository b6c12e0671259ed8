"""Our notes, warnings and refusals in a job's log, in Code_Aster's own frames."""

import logging
import re
import sys
import types
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from catalogs.errors import BereminError, BereminWarning
from catalogs.floating_point import traps_lifted
from catalogs.journal import listening, log

_NOTE, ALARM, REFUSAL = "BEREMIN_1", "BEREMIN_2", "BEREMIN_3"


def say(level: str, message: str, text: str) -> None:
    """Write in the job's log: "I" for a note, "A" for an alarm, "F" for an error."""
    from code_aster.Messages import UTMESS, MessageLog

    # Code_Aster looks a message's wording up in a module that is named after it.
    catalog = types.ModuleType("code_aster.Messages.beremin")
    vars(catalog)["cata_msg"] = dict.fromkeys((1, 2, 3), "%(k1)s")
    sys.modules.setdefault(catalog.__name__, catalog)
    # It would show five alarms of one name, and these are all different.
    MessageLog.count_alarm.pop(message, None)
    with traps_lifted():
        UTMESS(level, message, valk=text)


def _for_a_result_in_memory(cure: str) -> str:
    """A cure less what it asks of LIRE_RESU, which such a result has not been through."""
    cure = cure.replace(" here or in LIRE_RESU", "")
    kept = [
        one
        for one in re.split(r"(?<=\.) (?=[A-Z])", cure)
        if "LIRE_RESU" not in one or "MED" in one
    ]
    return " ".join(kept) or "Have Code_Aster archive what is needed, under its usual name."


class _Notes(logging.Handler):
    """Keeps the lines, since they may come from any thread."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.lines.append(f"  {record.getMessage()}")


@contextmanager
def in_the_job_log(command: str, is_in_memory: Callable[[], bool]) -> Iterator[None]:
    """A refusal is still raised, and a warning still reaches whoever collects Python's."""
    notes, level, show, alarms = _Notes(), log.level, warnings.showwarning, list[str]()

    def show_once(message: Warning | str, *more: Any, **named: Any) -> None:
        if not (isinstance(message, BereminWarning) and show.__module__.startswith("code_aster")):
            show(message, *more, **named)

    log.addHandler(notes)
    log.setLevel(level or logging.INFO)
    warnings.showwarning = show_once
    refusal = None
    try:
        with listening(lambda doubt: alarms.append(doubt.message)):
            yield
    except BereminError as error:
        refusal = error
        for mistake in error.mistakes if is_in_memory() else ():
            mistake.cure = _for_a_result_in_memory(mistake.cure)
        raise
    finally:
        warnings.showwarning = show
        log.removeHandler(notes)
        log.setLevel(level)
        if notes.lines:
            say("I", _NOTE, "\n".join([f"beremin.{command}", *notes.lines]))
        for alarm in alarms:
            say("A", ALARM, f"beremin.{command}: {alarm}")
        if refusal:
            # As an exception, which the job may catch. An error would end it at FIN.
            say("Z", REFUSAL, f"beremin: {refusal}")
