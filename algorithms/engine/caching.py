"""Numba's cache on disk, made so that whatever goes wrong with it costs a recompile at most.

Numba itself raises on a damaged file or a full disk, and runs whatever code its index points to.
That may be another signature's: two processes that compile at once pick the same file name.
"""

import pickle
import zlib
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys
from numba.core.serialize import dumps


class _SealedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Each data file has a checksum, and says what it was compiled for."""

    def save(self, key: Any, data: Any) -> None:
        content = dumps((self._purpose(key), data))
        super().save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        if (sealed := super().load(key)) is None:
            return None
        checksum, content = sealed
        if zlib.crc32(content) != checksum:
            return None
        purpose, data = pickle.loads(content)
        return data if purpose == self._purpose(key) else None

    def _purpose(self, key: Any) -> tuple[Any, ...]:
        return self._version, self._source_stamp, key


class SafeCache(FunctionCache):  # type: ignore[misc]
    """Raises `RuntimeError` at the start if there is no folder to write to, and never later."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it needs to compile, which takes longer than a small
        # query does. Compiled code needs only the allocator of arrays.
        rtsys.initialize(context)
        with suppress(Exception):  # Unpickling damaged bytes can raise anything.
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:
            # Saving reads the index first. An empty one mends that, though not a full disk.
            with suppress(Exception):
                self.flush()
                super().save_overload(signature, compiled)
