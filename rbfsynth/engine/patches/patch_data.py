"""A patch's bytes: its record, and then its tables."""

import struct
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from rbfsynth.arrays import Bytes, Floats
from rbfsynth.engine.compiler.addresses import Table
from rbfsynth.engine.compiler.records import (
    CACHE_LINE,
    aligned_zeros,
    dtype_of,
    records_in,
    size_of,
)
from rbfsynth.engine.core.instrument.patch import Patch

_TABLE = struct.Struct("qq")


class PatchData:
    """A patch in memory, where the core can read it."""

    def __init__(self, data: bytes) -> None:
        self._memory = aligned_zeros(len(data))
        self._memory[:] = np.frombuffer(data, np.uint8)
        self.record = records_in(self._memory, Patch)[0]
        self.address: int = self._memory.ctypes.data

    def table(self, path: str) -> Bytes:
        """A view of the bytes from this table's start on."""
        field, place = _field(self.record, path)
        return self._memory[place + int(field["offset"]) :]

    def __bytes__(self) -> bytes:
        return self._memory.tobytes()

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has an address of its own."""
        return PatchData, (bytes(self),)


class PatchWriter:
    def __init__(self) -> None:
        self._head = aligned_zeros(size_of(Patch))
        self.record = records_in(self._head, Patch)[0]
        self._tables = bytearray()

    def table(self, path: str, values: ArrayLike, kind: DTypeLike = np.float64) -> None:
        """`path` names a `Table` field, as in "output.powers"."""
        field, place = _field(self.record, path)
        self._tables += bytes(-(len(self._head) + len(self._tables)) % CACHE_LINE)
        array = np.asarray(values, kind)
        field["offset"], field["count"] = len(self._head) + len(self._tables) - place, array.size
        self._tables += array.tobytes()

    def curve(self, path: str, rows: Floats, extent: float) -> None:
        field, _ = _field(self.record, path)
        field["side"], field["density"] = len(rows) // 2, len(rows) // 2 / extent
        self.table(f"{path}.coefficients", rows, np.float32)

    def finish(self) -> PatchData:
        return PatchData(self._head.tobytes() + self._tables)


def _field(record: Any, path: str) -> tuple[Any, int]:
    field, place = record, 0
    for name in path.split("."):
        field, place = field[name], place + field.dtype.fields[name][1]
    return field, place


def packed(patches: Sequence[PatchData]) -> tuple[bytes, list[int]]:
    """One block, in which they share the tables that they have in common, and where each starts."""
    block, starts, places = bytearray(), [], {}

    def added(data: bytes) -> int:
        block.extend(bytes(-len(block) % CACHE_LINE) + data)
        return len(block) - len(data)

    for data in map(bytes, patches):
        starts.append(added(data[: size_of(Patch)]))
        fields = {at: _TABLE.unpack_from(data, at) for at in _table_fields(dtype_of(Patch))}
        edges = sorted({len(data), *(at + offset for at, (offset, _) in fields.items() if offset)})
        for at, (offset, count) in fields.items():
            if count:
                table = data[at + offset : edges[edges.index(at + offset) + 1]]
                if table not in places:
                    places[table] = added(table)
                _TABLE.pack_into(block, starts[-1] + at, places[table] - starts[-1] - at, count)
    return bytes(block), starts


def _table_fields(kind: np.dtype[Any], start: int = 0) -> Iterator[int]:
    """Where each `Table` lies in a record."""
    if kind == dtype_of(Table):
        yield start
    for field, offset, *_ in (kind.fields or {}).values():
        yield from _table_fields(field, start + offset)
