"""A measure for speed that has nothing to do with the physics. It changes no number."""

import numpy as np


def keep_freed_pages() -> None:
    """Teach glibc's allocator to keep the pages of the arrays that it frees.

    It raises its threshold for that to the largest block freed so far. Without this, the
    temporaries of each chunk go back to the system, and are faulted in again.
    """
    np.empty(30 << 20, dtype=np.uint8)
