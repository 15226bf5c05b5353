"""Memory by address. These exist only in compiled code: see `address_ir`."""

from typing import Annotated, Any

from rbfsynth.engine.compiler.records import Record

Address = Annotated[int, "address"]  # as an entry point's argument, Python may pass bytes for it


class Table(Record):
    """An array that lies after this record. It is found by distance, so the two can be moved."""

    offset: int  # bytes from this record to the first number
    count: int


def samples_of(table: Table) -> Any:
    """The table, as float32."""


def floats_of(table: Table) -> Any:
    """The table, as float64."""


def address_of(record: Any) -> Any:
    """Where the record is, as an int."""


def samples_at(address: int, count: int) -> Any:
    """The float32 array there."""


def bytes_at(address: int, count: int) -> Any:
    """The uint8 array there."""


def frames_at(address: int, frames: int, channels: int) -> Any:
    """The float32 array of two dimensions there."""


def clear(address: int, size: int) -> None:
    """Set `size` bytes to zero."""


def copy(to: int, source: int, size: int) -> None:
    """Copy `size` bytes."""


def call(function: int, arguments: tuple[int, ...]) -> Any:
    """Call the C function at that address with integers, for an integer."""


def fence() -> None:
    """Neither the compiler nor the processor moves a read or a write across this."""
