"""How kernels are compiled: without the interpreter lock, and cached on disk where that can be written."""

import gc
import hashlib
import math
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils, event, types
from numba.extending import intrinsic
from numpy.typing import ArrayLike, NDArray

from rcpost.mechanics import compilers
from rcpost.model.arrays import Floats, Ints

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they count no references, which threads would contend for.
# NaN and infinity keep their meaning; sums may be reordered and fused.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
}
_rehearsing = ContextVar("rehearsing", default=False)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    # numba would keep a stale kernel when only a file that it imports has changed, as in an upgrade.
    function.__qualname__ += f"_{_fingerprint(function.__module__)}"
    try:
        compiled: Any = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return cast(Function, numba.njit(**_OPTIONS)(function))
    _load_quickly(compiled._cache)
    compile_here, name = _without_collecting(compiled.compile), (function.__module__, function.__name__)

    def compile_or_order(signature: tuple[Any, ...]) -> Any:
        if _rehearsing.get() and not any(Path(compiled.stats.cache_path).glob(f"*.{function.__qualname__}-*.nbi")):
            compilers.order(*name, signature, compile_here)
            return lambda *_: 0
        compilers.wait_for(*name)
        return compile_here(signature)

    compiled.compile = compile_or_order
    return cast(Function, compiled)


def _load_quickly(cache: Any) -> None:
    """Before it loads a kernel, numba imports all that it needs to compile one, SciPy too. That takes a third of a
    second, and only code that allocates needs it."""

    def load(signature: Any, context: Any) -> Any:
        with suppress(PermissionError):  # on Windows, while another process writes it
            return cache._load_overload(signature, context)

    if hasattr(cache, "_load_overload"):
        cache.load_overload = load


@contextmanager
def rehearsal() -> Iterator[None]:
    """Kernels that are called within, on no states, are compiled on other cores if need be. They then return 0."""
    token = _rehearsing.set(True)
    try:
        yield
    finally:
        _rehearsing.reset(token)


def _without_collecting(function: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """The garbage collector would take an eighth of the compiler's time."""

    def call(argument: Any) -> Any:
        collecting = gc.isenabled()
        gc.disable()
        try:
            return function(argument)
        finally:
            if collecting:
                gc.enable()

    return call


@cache
def _fingerprint(module: str) -> str:
    """Of a module's source and of all that it imports from rcpost, directly or not."""
    modules, digest = [module], hashlib.sha256()
    for name in modules:
        source = Path(sys.modules[name].__file__ or "").read_bytes()
        digest.update(source)
        imported = (
            found.decode() for found in re.findall(rb"^from (rcpost\.(?:mechanics|model)\S+) import", source, re.M)
        )
        modules += [found for found in dict.fromkeys(imported) if found not in modules]
    return digest.hexdigest()[:8]


def inner(function: Function) -> Function:
    """Compile a function that only kernels call."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(**options, **_OPTIONS)(function))


def template(function: Function) -> Function:
    """Like `inner`, but pasted into its caller, so that it can take a compiled function as an argument."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def scratch(*shape: int, zeroed: bool = False, item: Any = types.float64) -> Any:
    """A function for kernels that gives an array on the stack. Unlike a heap array it can live in registers."""
    array_type = types.Array(item, len(shape), "C")

    def build(context: Any, builder: Any, *_: Any) -> Any:
        array = context.make_array(array_type)(context, builder)
        data = cgutils.alloca_once(builder, context.get_data_type(item), size=math.prod(shape))
        if zeroed:
            cgutils.memset(builder, data, context.get_constant(types.intp, 8 * math.prod(shape)), 0)
        sizes, strides = (
            [context.get_constant(types.intp, n) for n in each] for each in (shape, np.empty(shape).strides)
        )
        context.populate_array(array, data=data, shape=sizes, strides=strides, itemsize=strides[-1], meminfo=None)
        return array._getvalue()

    return intrinsic(lambda _: (array_type(), build))


scratch_vector, scratch_matrix, scratch_matrices = scratch(6), scratch(6, 6), scratch(3, 6, 6)
LANES = 16
lane_values, lane_vectors, lane_matrices = (scratch(*shape, LANES, zeroed=True) for shape in ((), (6,), (6, 6)))
# Without a sign, an index is not tested for counting from the end.
lane_indices = scratch(LANES, item=types.uint64)


# A kernel is compiled anew for each type of array, so it is given these two only.
def reals(values: ArrayLike) -> Floats:
    return _plain(values, np.float64)


def whole(values: ArrayLike) -> Ints:
    return _plain(values, np.int64)


def _plain(values: ArrayLike, item: type) -> NDArray[Any]:
    array: NDArray[Any] = np.asarray(values, item, order="C")
    return array if array.flags.writeable else array.copy()


class _FirstCompilation(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self.announce: Callable[[], None] | None = announce

    def on_start(self, _: event.Event) -> None:
        announce, self.announce = self.announce, None
        if announce:
            announce()

    def on_end(self, _: event.Event) -> None:
        """numba asks for both hooks."""


@contextmanager
def on_compiling(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once if a kernel is not in the cache."""
    with event.install_listener("numba:compile", _FirstCompilation(announce)):
        yield
