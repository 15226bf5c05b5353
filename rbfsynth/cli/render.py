"""`rbfsynth render`."""

import re
from pathlib import Path

import click

from rbfsynth.cli.options import (
    PARAMETER_HELP,
    assignment_options,
    channel_presets,
    drums_notice,
    load_assignment,
    load_scala,
    rate_option,
    volume_option,
    warn_of_empty_channels,
)
from rbfsynth.cli.terminal import with_progress
from rbfsynth.errors import RbfsynthError
from rbfsynth.files import refuse_to_overwrite
from rbfsynth.formats.midi import MAX_HOURS, Song, read_song
from rbfsynth.notes import parse_note

_DURATION, _VELOCITY = 2.0, 100


@click.command(epilog=PARAMETER_HELP)
@click.argument("preset_name", metavar="PRESET")
@click.argument("midi", metavar="[SONG.mid]", required=False)
@click.option("-o", "--output", required=True, metavar="FILE", help="A .wav, .flac or .ogg file.")
@click.option(
    "--note",
    "notes",
    multiple=True,
    metavar="NOTE",
    help="A4, C#3, Bb2 or a key. Repeat for chords.",
)
@click.option(
    "--duration", type=float, help=f"Seconds that --note is held.  [default: {_DURATION:g}]"
)
@click.option("--velocity", type=click.IntRange(1, 127), help=f"Of --note.  [default: {_VELOCITY}]")
@rate_option
@volume_option
@click.option(
    "--bits",
    type=click.Choice(["16", "24", "32"]),
    help="32 is floating point, in a .wav.  [default: 24]",
)
@assignment_options
def render(
    preset_name: str,
    midi: str | None,
    output: str,
    notes: tuple[str, ...],
    duration: float | None,
    velocity: int | None,
    rate: int,
    volume: float,
    bits: str | None,
    settings: tuple[str, ...],
    channels: tuple[str, ...],
    scl: str | None,
    kbm: str | None,
) -> None:
    """Render notes or a MIDI file to an audio file.

    PRESET is a factory name (see 'rbfsynth presets'), the path of a YAML file, or 'gm' to follow
    the song's General MIDI programs.
    """
    from rbfsynth.formats.audio import audio_format, write_audio

    assignment, tuning = load_assignment(preset_name, channels, settings), load_scala(scl, kbm)
    song = _song(midi, notes, duration, velocity)
    refuse_to_overwrite(output, preset_name, midi, scl, kbm, *channel_presets(channels).values())
    audio_format(output, bits=bits)

    warn_of_empty_channels(song, channels)

    from rbfsynth.rendering import Rendering

    rendering = Rendering(assignment, song, rate, tuning)
    played = with_progress(rendering, rendering.song_frames, rate)
    blocks = rendering.mastered(played, volume, Path(output).resolve().parent)
    frames = write_audio(output, blocks, rate, rendering.song_frames, rendering.most_frames, bits)
    if rendering.skipped_channels:
        click.echo(drums_notice(rendering.skipped_channels), err=True)
    lowered = f", lowered by {rendering.lowered:.1f} dB to fit" * (rendering.lowered >= 0.05)
    click.echo(
        f"Wrote {click.format_filename(output)}: {frames / rate:.2f} s at {rate} Hz{lowered}"
    )


def _song(
    midi: str | None, notes: tuple[str, ...], duration: float | None, velocity: int | None
) -> Song:
    if midi is not None:
        if not notes and re.fullmatch(r"[A-Ga-g][#b]?\d", midi) and not Path(midi).exists():
            raise RbfsynthError(
                f"There is no file '{midi}'. To play that note, write --note {midi}."
            )
        if notes or duration is not None or velocity is not None:
            raise RbfsynthError(
                f"'{midi}' is taken as a MIDI file, which brings its own notes. Leave out either "
                "it or --note, --duration and --velocity. For a chord, repeat --note."
            )
        return read_song(midi)
    if not notes:
        raise RbfsynthError("There is nothing to play. Give a MIDI file, or a note: --note A4.")
    duration = _DURATION if duration is None else duration
    if not 0 < duration <= MAX_HOURS * 3600:
        raise RbfsynthError(f"--duration must be above 0 and at most {MAX_HOURS * 3600} seconds.")
    keys = [parse_note(name) for note in notes for name in note.split(",")]
    return Song.chord(keys, duration, velocity or _VELOCITY)
