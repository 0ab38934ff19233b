"""Decorators for the hot loops, and all that turns those into machine code and keeps it.

Compiled code allocates nothing: callers hand it records of ready arrays. That lets numba drop
reference counting, which would cost more than the arithmetic, and release the GIL. It refers to
other compiled functions and to constants by plain names, not through their modules.
"""

from gnies_core.compiled.addresses import address_of, by_reference, call_at
from gnies_core.compiled.kernels import kernel, light_kernel
from gnies_core.compiled.source import inlined, subroutine

__all__ = [
    "address_of",
    "by_reference",
    "call_at",
    "inlined",
    "kernel",
    "light_kernel",
    "subroutine",
]
