"""The limit on the size of a matrix, which a format checks before it builds one."""

import numpy as np
from numpy.typing import NDArray

from milkrun_core.plugin import InputError

Cells = NDArray[np.float64]
MOST_NODES = 5000


def require_size(nodes: int) -> None:
    """Refuse a file whose matrix would be too large."""
    if nodes > MOST_NODES:
        cause = f"{nodes:,} nodes are more than the limit of {MOST_NODES:,} rows in a matrix"
        raise InputError(cause, remedy="Use a smaller instance")
