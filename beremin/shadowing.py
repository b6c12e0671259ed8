"""Importing this names any file of the user's that hides one of our packages.

Python looks beside the script first, so a `catalogs.py` there would be taken for ours, and fail
later with a message that helps nobody.
"""

from importlib.util import find_spec
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
_PACKAGES = (
    "catalogs", "fe_results", "global_approach", "post_elem_weibull", "reca_weibull", "rice_tracey",
)  # fmt: skip

for _name in _PACKAGES:
    _spec = find_spec(_name)
    if _spec and _spec.origin and Path(_spec.origin).resolve().parent != _ROOT / _name:
        raise ImportError(
            f"{_spec.origin} hides beremin's own package {_name}. Rename it, or move it away."
        )
