"""The number of threads."""

from . import _native
from ._arguments import whole


def set_threads(threads: int | None) -> int | None:
    """Set how many threads share large fills on the CPU. It never changes a value.

    Parameters
    ----------
    threads : int or None
        From 1 to 1024. None is the default: `RAYON_NUM_THREADS`, or else all cores.

    Returns
    -------
    int or None
        The earlier setting.
    """
    count = 0 if threads is None else whole("threads", threads, least=1, most=1024)
    return _native.set_threads(count) or None
