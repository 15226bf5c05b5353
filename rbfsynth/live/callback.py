"""The audio callback. It is compiled: it takes no GIL and no lock, and allocates nothing."""

from functools import cache
from pathlib import Path
from typing import Annotated, Any

from rbfsynth.arrays import Samples
from rbfsynth.engine.realtime.event import Event
from rbfsynth.engine.realtime.jit import c_function, compiled, source_digest
from rbfsynth.engine.realtime.records import Record, finder, frames_at
from rbfsynth.live.native import Clock, call, fence, read_clock
from rbfsynth.live.ring import RING_EVENTS, Ring

MOST_EVENTS = 256  # in one piece of a block; any more wait for the next
TAPE_FRAMES = 1 << 21  # 44 s at 48 kHz, for a disk that stalls
_PIECE = 1024  # frames
_UNDERFLOW = 4  # PortAudio's flag
_FADE = 0.03  # seconds
_CATCH_UP = 0.01  # the share of its lag that the block clock makes up in each block
_LONGEST_BURST = 4  # blocks that a driver may ask for back to back


class Deck(Record):
    """Python writes the first group before the stream starts, and only reads the last."""

    process: int  # the engine's entry point
    engine: int
    rate: float
    channels: int
    due_at: int  # room for one piece's events
    tape_at: int  # 0 if nothing is recorded
    clock: Clock

    keys: Ring  # stamped in nanoseconds of the clock
    song: Ring  # stamped in frames
    closing: bool
    readings: int  # Python counts this up to clear the two peaks

    frame: int
    time: float  # when this block would be asked for, with no jitter
    late_blocks: int  # in a row
    least_lag: float  # among them
    voices: int
    blocks: int
    underruns: int
    faded: float
    seen_readings: int
    peak_level: float
    peak_load: float  # the callback's time over the block's
    piece: Annotated[Samples, _PIECE, 2]


class Tape(Record):
    frames: Annotated[Samples, TAPE_FRAMES, 2]


_deck_at, _event_at, _tape_at = finder(Deck), finder(Event), finder(Tape)


@compiled
def _take(deck: Deck, ring: Ring, origin: float, per_stamp: float, frames: int, count: int) -> int:
    """Sort the ring's events of the next `frames` in among the `count` that are due."""
    written, taken, frame = ring.written, ring.taken, deck.frame
    fence()
    while taken < written and count < MOST_EVENTS:
        event = _event_at(ring.events_at, RING_EVENTS, taken % RING_EVENTS)
        frame = max(frame, deck.frame + int((event.frame - origin) * per_stamp))
        if frame >= deck.frame + frames:
            break
        place = count
        while place and _event_at(deck.due_at, MOST_EVENTS, place - 1).frame > frame:
            _copy(_event_at(deck.due_at, MOST_EVENTS, place - 1), deck, place)
            place -= 1
        _copy(event, deck, place).frame = frame
        taken, count = taken + 1, count + 1
    fence()
    ring.taken = taken
    return count


@compiled
def _copy(event: Event, deck: Deck, place: int) -> Any:
    to = _event_at(deck.due_at, MOST_EVENTS, place)
    to.frame, to.kind, to.channel, to.number = event.frame, event.kind, event.channel, event.number
    to.value, to.pitch, to.patch, to.source = event.value, event.pitch, event.patch, event.source
    to.interval, to.seconds = event.interval, event.seconds
    return to


@compiled
def _deliver(deck: Deck, out: Samples) -> None:
    """From the piece to the device's own channels, and to the tape."""
    peak, fade_step = deck.peak_level, deck.closing / (_FADE * deck.rate)
    for frame in range(len(out)):
        deck.faded = min(deck.faded + fade_step, 1.0)
        left, right = (
            deck.piece[frame, 0] * (1 - deck.faded),
            deck.piece[frame, 1] * (1 - deck.faded),
        )
        peak = max(peak, abs(left), abs(right))
        out[frame, 0] = left if deck.channels > 1 else (left + right) / 2
        for channel in range(1, deck.channels):
            out[frame, channel] = right if channel == 1 else 0
        if deck.tape_at:
            tape, place = _tape_at(deck.tape_at, 1, 0).frames, (deck.frame + frame) % TAPE_FRAMES
            tape[place, 0], tape[place, 1] = left, right
    deck.peak_level = peak
    fence()
    deck.frame += len(out)


@compiled
def _keep_time(deck: Deck, seconds: float, now: float) -> None:
    """Blocks come late and in bursts, but never early, so the clock follows the earliest."""
    lag = now - (deck.time + seconds)
    deck.time += seconds + min(lag, lag * _CATCH_UP)
    deck.least_lag = min(deck.least_lag, lag) if deck.late_blocks else lag
    deck.late_blocks = deck.late_blocks + 1 if lag > seconds / 2 else 0
    if deck.late_blocks == _LONGEST_BURST:  # then cycles were lost, and will not be made up
        deck.time, deck.late_blocks = min(deck.time + deck.least_lag, now), 0


@compiled
def fill(deck: Deck, out: Samples, now: float) -> None:
    """A key that was pressed during the last block's time lands at the same place in this one."""
    seconds = len(out) / deck.rate
    _keep_time(deck, seconds, now)
    for done in range(0, len(out), _PIECE):
        frames, start = min(_PIECE, len(out) - done), deck.time - seconds + done / deck.rate
        count = _take(deck, deck.keys, start * 1e9, deck.rate / 1e9, frames, 0)
        count = _take(deck, deck.song, deck.frame, 1.0, frames, count)
        arguments = deck.engine, deck.due_at, count, deck.piece.ctypes.data, frames
        deck.voices = call(deck.process, arguments)
        _deliver(deck, out[done : done + frames])


@cache
def stream_callback() -> Any:
    """PortAudio's `PaStreamCallback`, whose user data is a `Deck`."""
    digest = source_digest(*sorted(Path(__file__).parent.glob("*.py")))

    def on_block(_in: int, out: int, frames: int, _times: int, flags: int, address: int) -> int:
        _ = digest
        deck = _deck_at(address, 1, 0)
        began, readings = read_clock(deck.clock), deck.readings
        if readings != deck.seen_readings:
            deck.seen_readings, deck.peak_level, deck.peak_load = readings, 0.0, 0.0
        deck.time = deck.time or began
        fill(deck, frames_at(out, frames, deck.channels), began)
        deck.underruns += flags & _UNDERFLOW != 0
        deck.blocks += 1
        load = (read_clock(deck.clock) - began) * deck.rate / max(frames, 1)
        deck.peak_load = max(deck.peak_load, load)
        return 0

    return c_function("intc(intp, intp, ulong, intp, ulong, intp)", on_block, "the audio callback")
