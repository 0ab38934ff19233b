"""Compiling with numba, and the reason for each private interface that this uses."""

import pickle
import threading
from types import FunctionType
from typing import Any

import numba
from numba.core import compiler, runtime, serialize
from numba.extending import intrinsic

from gnies_core.compiled import store
from gnies_core.compiled.addresses import by_reference, call_at
from gnies_core.compiled.pointers import pointed, pointer_to
from gnies_core.compiled.source import is_kernel, options_of, plain, references

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "_nrt": False,  # private: no reference counting
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc"},  # not the flags that assume away infinities
    "no_cfunc_wrapper": True,
}

_dispatchers: dict[Any, Any] = {}
_building = threading.RLock()


def dispatcher_of(function: Any) -> Any:
    """numba's copy of a function, which calls numba's copies of the others.

    The originals are left to call each other, so that they still run as Python.
    """
    with _building:
        if function not in _dispatchers:
            source, names = plain(function), references(function)
            scope = {"__name__": source.__module__, **names}
            copy = FunctionType(source.__code__, scope, argdefs=source.__defaults__)
            options = _OPTIONS | (options_of(function) or {})
            dispatcher: Any = numba.njit(**options)(copy)
            _dispatchers[function] = dispatcher
            _ignore_constants(dispatcher)
            if is_kernel(function):
                dispatcher._cache = _Cache(function.fingerprint)
            for name, value in names.items():
                if value is call_at:
                    scope[name] = _call_at
                elif value is by_reference:
                    scope[name] = pointer_to
                elif options_of(value) is not None:
                    scope[name] = dispatcher_of(value)
        return _dispatchers[function]


def entry_point(kernel: Any, arguments: tuple[Any, ...], by_reference: bool) -> int:
    """Private: numba publishes only the address of a C wrapper, which cannot take records."""
    dispatcher, signature = dispatcher_of(kernel), tuple(map(numba.typeof, arguments))
    signature = tuple(map(pointed, signature)) if by_reference else signature
    dispatcher.compile(signature)
    compiled = dispatcher.overloads[signature]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


@intrinsic
def _call_at(_: Any, address: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kinds, convention = tuple(arguments), context.call_conv
        pointer = convention.get_function_type(numba.float64, kinds).as_pointer()
        callee = builder.load(builder.inttoptr(values[0], pointer.as_pointer()), typ=pointer)
        given = [builder.extract_value(values[1], i) for i in range(len(kinds))]
        return convention.call_function(builder, callee, numba.float64, kinds, given)[1]

    return numba.float64(address, arguments), emit


def _ignore_constants(dispatcher: Any) -> None:
    """Private: else numba compiles one more copy for each constant that a caller passes."""
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda kinds, named: resolve(
        tuple(numba.types.unliteral(kind) for kind in kinds), named
    )


class _Cache:
    """Private: takes the place of a dispatcher's cache.

    numba's own runs damaged files, misses changes in callees, and before loading imports all
    that it can compile, which takes longer than the rest of a fit.
    """

    def __init__(self, fingerprint: str) -> None:
        self._fingerprint = fingerprint

    def load_overload(self, signature: Any, context: Any) -> Any:
        code = store.load(self._fingerprint, _key(signature, context))
        if code is None:
            return None
        runtime.rtsys.initialize(context)
        return compiler.CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # addresses that only this process has
            key = _key(signature, compiled.target_context)
            store.save(self._fingerprint, key, serialize.dumps(compiled._reduce()))


def _key(signature: Any, context: Any) -> str:
    return repr((_spelt(signature), context.codegen().magic_tuple()))  # the latter names the CPU


def _spelt(kind: Any) -> Any:
    """A record's name gives the types of its fields, but not which field is which."""
    parts = kind if isinstance(kind, tuple) else getattr(kind, "types", ())
    return str(kind), getattr(kind, "fields", None), [_spelt(part) for part in parts]
