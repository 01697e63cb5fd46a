"""Sweeps, and lists too large for memory, on Dask. This needs `pip install 'polycert[dask]'`.

The work runs on Dask's current scheduler: that of a `distributed.Client`, if there is one.
"""

try:
    import dask.array  # noqa: F401
except ImportError as error:
    raise ImportError("polycert.dask needs Dask: pip install 'polycert[dask]'") from error

from ._lists import certify
from ._results import Report
from ._sweeps import sweep

__all__ = ["Report", "certify", "sweep"]
