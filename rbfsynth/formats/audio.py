"""Audio files: written a block at a time, and read as one channel."""

import shutil
import wave
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import soundfile

from rbfsynth.arrays import Floats, Samples
from rbfsynth.errors import RbfsynthError
from rbfsynth.files import PathLike, in_the_background, opened, replacing

_FORMATS: dict[str, dict[str, Any]] = {
    ".wav": {"format": "WAV", "subtype": "PCM_24"},
    ".flac": {"format": "FLAC", "subtype": "PCM_24"},
    ".ogg": {"format": "OGG", "subtype": "VORBIS", "compression_level": 0.2},
}
_SUBTYPES = {"16": "PCM_16", "24": "PCM_24", "32": "FLOAT"}
MAX_SECONDS = 120  # read at once
_LEAD = 10.0  # seconds kept around a chosen part, for its attack and release
MOST_WAV_FRAMES = (2**32 - 4096) // 6


class Recording(NamedTuple):
    samples: Floats
    rate: int
    skipped: int  # frames of the file before the first sample
    chosen: slice | None  # among the samples


def audio_format(path: PathLike, most_frames: int = 0, bits: str | None = None) -> dict[str, Any]:
    options = _FORMATS.get(Path(path).suffix.lower())
    if options is None:
        raise RbfsynthError(
            f"Cannot tell the audio format of {path}. End it in .wav, .flac or .ogg."
        )
    if bits:
        if options["format"] == "OGG" or (options["format"], bits) == ("FLAC", "32"):
            raise RbfsynthError(
                f"{path} cannot hold {bits} bits. End it in .wav, or leave --bits out."
            )
        options = options | {"subtype": _SUBTYPES[bits]}
    too_long = options["format"] == "WAV" and most_frames * int(bits or 24) > MOST_WAV_FRAMES * 24
    return options | {"format": "RF64"} if too_long else options


def write_audio(
    path: PathLike,
    blocks: Iterable[Samples],
    rate: int,
    least_frames: int,
    most_frames: int,
    bits: str | None = None,
) -> int:
    """Write stereo `blocks`, and return how many frames they held."""
    options, frames = audio_format(path, most_frames, bits), 0
    chance = np.random.default_rng(0) if bits == "16" else None  # it is slow to import
    with replacing(path) as draft:
        if options["format"] in ("WAV", "RF64"):
            _check_room(path, draft, int(bits or 24) // 4 * least_frames)
        try:
            with _writer(draft, rate, options) as write, in_the_background(write) as hand_over:
                for block in blocks:
                    hand_over(_dithered(block, chance) if chance else block)
                    frames += len(block)
            # libsndfile keeps quiet about a write that fails while it closes the file.
            whole = soundfile.info(draft).frames == frames
        except (soundfile.SoundFileError, AssertionError, OSError):
            whole = False
        if not whole:
            raise RbfsynthError(
                f"Cannot write all of {path}. The disk may be full: free some space, "
                "or choose another place."
            )
    return frames


@contextmanager
def _writer(path: Path, rate: int, options: dict[str, Any]) -> Iterator[Callable[[Any], object]]:
    if options == _FORMATS[".wav"]:  # the usual file, which libsndfile takes thrice as long over
        with path.open("wb") as stream, wave.open(stream, "wb") as plain:
            plain.setparams((2, 3, rate, 0, "NONE", ""))
            yield lambda block: plain.writeframesraw(_in_24_bits(block))
    else:
        with soundfile.SoundFile(path, "w", rate, 2, **options) as file:
            yield file.write


def _in_24_bits(block: Samples) -> bytes:
    scaled = np.ravel(block) * np.float32(2**23)
    whole = np.rint(scaled.clip(-(2**23), 2**23 - 1, out=scaled), out=scaled).astype("<i4")
    packed = np.empty(len(whole), [("low", "<u2"), ("high", "u1")])
    packed["low"], packed["high"] = whole.view("<u2")[::2], whole.view("u1")[2::4]
    return packed.tobytes()


def _dithered(block: Samples, chance: Any) -> np.ndarray:
    """To 16 bits, with triangular dither. Silence stays silent."""
    noise = chance.triangular(-1, 0, 1, block.shape) * (block != 0)
    return np.rint(block * 2**15 + noise).astype(np.int16)


def wav_writer(stream: BinaryIO, rate: int) -> Any:
    return soundfile.SoundFile(stream, "w", rate, 2, **_FORMATS[".wav"])


def _check_room(path: PathLike, draft: Path, size: int) -> None:
    free = shutil.disk_usage(draft.parent).free
    if 0 < free < size:  # some network drives report nothing
        raise RbfsynthError(
            f"{path} needs {size / 1e6:,.0f} MB, and its disk has {free / 1e6:,.0f}. "
            "Free some space, choose another place, or write a .flac."
        )


def read_audio(path: PathLike, start: float | None = None, end: float | None = None) -> Recording:
    """With `start` or `end`, in seconds, only that part is read, and a little around it."""
    try:
        with opened(path) as stream, soundfile.SoundFile(stream) as file:
            rate, chosen = int(file.samplerate), None
            first, last = 0, file.frames
            if start is not None or end is not None:
                begin, stop = _frames_between(path, start or 0, end, file.frames, rate)
                first, last = max(begin - int(_LEAD * rate), 0), min(stop + int(_LEAD * rate), last)
                chosen = slice(begin - first, stop - first)
            if not 1000 <= rate <= 768_000 or last - first > MAX_SECONDS * min(rate, 96_000):
                raise RbfsynthError(
                    f"{path} holds {(last - first) / rate:,.0f} s at {rate:,} Hz, which is too "
                    "much for one note. Choose a few seconds with --start and --end."
                )
            if first:
                file.seek(first)
            samples = file.read(last - first, "float32", always_2d=True)
    except (soundfile.SoundFileError, TypeError):  # a .raw name gives the latter
        raise RbfsynthError(
            f"{path} is not audio that can be read. Supply a WAV, FLAC, AIFF, Ogg or MP3 file."
        ) from None
    return Recording(_one_channel(np.nan_to_num(samples, posinf=0, neginf=0)), rate, first, chosen)


def _frames_between(
    path: PathLike, start: float, end: float | None, frames: int, rate: int
) -> tuple[int, int]:
    stop = frames / rate if end is None else min(end, frames / rate)
    if not 0 <= start < stop:
        raise RbfsynthError(
            f"{path} lasts {frames / rate:.2f} s. Give a start between 0 and that, and a later end."
        )
    return round(start * rate), round(stop * rate)


def _one_channel(samples: Samples) -> Floats:
    """The mean, unless the channels cancel each other."""
    mean = samples.mean(axis=1, dtype=float)
    if len(mean) == 0:
        return np.asarray(mean)
    levels = samples.std(axis=0, dtype=float)
    cancels = mean.std() < 0.2 * levels.mean()
    return np.asarray(samples[:, levels.argmax()] if cancels else mean, dtype=float)
