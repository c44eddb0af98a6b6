"""How inner loops are compiled: without the GIL, without allocation, and cached on disk."""

import hashlib
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.caching import FunctionCache

from roadmaint.progress import Progress
from roadmaint.wording import duration

Function = TypeVar("Function", bound=Callable[..., Any])

# Without its runtime numba can't allocate, and it stops counting references to the arrays in the
# named tuples that these functions pass around, which would cost more than their arithmetic.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A file that was emptied or cut short is compiled again, and a full disk only costs time."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling damaged data can raise nearly anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, result)


def inner(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def seldom(function: Function) -> Function:
    """Like `inner`, but not copied into its callers, whose usual path it would slow."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry(function: Function) -> Function:
    """Compile a function that Python calls, and keep its machine code between runs."""
    compiled = numba.njit(**_OPTIONS)(function)
    configured = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(function.__code__.co_filename).parent)
    try:
        compiled._cache = _ForgivingCache(function)
    except RuntimeError:
        pass  # Nowhere to write: every run compiles afresh.
    finally:
        numba.config.CACHE_DIR = configured
    return cast(Function, compiled)


@contextmanager
def compiling(what: str, progress: Progress) -> Iterator[None]:
    """Around a first call: if it takes long, the code was not in the cache, so say so."""
    task = f"Compiling the {what} code, which is done once"
    slow = threading.Timer(1.5, progress.step, (task, 0, None))
    began = time.monotonic()
    slow.start()
    try:
        yield
    finally:
        shown = slow.finished.is_set()
        slow.cancel()
    if shown:
        progress.step(task, 1, 1)
        progress.note(
            f"{duration(time.monotonic() - began)} of this run went into compiling the {what} "
            "code. Later runs are spared that."
        )


def is_cached(function: Callable[..., Any]) -> bool:
    """Whether an entry is compiled, here or by an earlier run, or has nowhere to be kept."""
    compiled: Any = function
    folder = compiled.stats.cache_path
    return bool(compiled.signatures) or not folder or any(Path(folder).glob("*.nbc"))


@cache
def _cache_folder(package: Path) -> str:
    # numba notices a change to an entry's own file only, not to the files that it calls into.
    digest = hashlib.sha256(repr(_OPTIONS).encode())
    for source in sorted(package.glob("*.py")):
        text = source.read_bytes()
        if b"@inner" in text or b"numba" in text:
            digest.update(text)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("roadmaint") / "code"
    return str(Path(root) / digest.hexdigest()[:16])
