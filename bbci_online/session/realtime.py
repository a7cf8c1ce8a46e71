"""Keeps the interpreter from delaying a step."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits

_SWITCH_S = 0.0002


@contextmanager
def responsive() -> Iterator[None]:
    """Other threads give up the GIL sooner, collections skip all that exists already, and BLAS starts no threads."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_S)
    gc.freeze()
    try:
        with threadpool_limits(1):
            yield
    finally:
        gc.unfreeze()
        sys.setswitchinterval(interval)
