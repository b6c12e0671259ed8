"""Eigenmodes and perturbations are no part of a load history."""

from collections.abc import Sequence
from typing import TypeVar

from catalogs.errors import BereminError, counted
from catalogs.journal import log

Frame = TypeVar("Frame")


def load_history(name: str, frames: Sequence[Frame], is_history: Sequence[bool]) -> list[Frame]:
    """The frames of a file that belong to its load history. The log tells of the others."""
    kept = [frame for frame, keep in zip(frames, is_history, strict=True) if keep]
    if frames and not kept:
        raise BereminError(
            f"{name} holds only eigenmodes, harmonic responses or perturbations, which are no "
            "load history.",
            "Give the result of a static or transient analysis.",
        )
    if len(kept) < len(frames):
        left_out = counted(len(frames) - len(kept), "step")
        log.info("%s: %s of eigenmodes or perturbations left out of the history", name, left_out)
    return kept
