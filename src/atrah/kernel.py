"""The one way that loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile.

    Numba checks its cache against the kernel's own file alone, so a kernel calls only kernels of the same file.
    """
    return cast(_Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
