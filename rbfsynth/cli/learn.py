"""`rbfsynth learn`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from rbfsynth.cli.options import changes, plot_option, set_option
from rbfsynth.errors import RbfsynthError
from rbfsynth.files import check_outputs
from rbfsynth.notes import key_of_hertz, note_name

if TYPE_CHECKING:
    from rbfsynth.learning.matching import Match


@click.command()
@click.argument("sound", metavar="SOUND.wav")
@click.option("-o", "--output", required=True, metavar="FILE.yaml", help="The preset to write.")
@click.option("--pitch", metavar="HZ|NOTE", help="The sound's pitch, as in 442 or A4.")
@click.option("--cycle/--no-cycle", default=None, help="It is a single-cycle waveform, or a note.")
@click.option("--start", type=float, help="Where the steady part starts, in seconds.")
@click.option("--end", type=float, help="Where it ends.")
@set_option
@plot_option
@click.option("--force", is_flag=True, help="Replace the preset if it exists.")
def learn(
    sound: str,
    output: str,
    pitch: str | None,
    cycle: bool | None,
    start: float | None,
    end: float | None,
    settings: tuple[str, ...],
    plot: str | None,
    force: bool,
) -> None:
    """Turn one recorded note, or a single-cycle waveform, into a preset.

    Whatever the options leave out is guessed.
    """
    check_outputs((output, plot), sound)
    if Path(output).exists() and not force:
        raise RbfsynthError(f"{output} exists. Choose another name, or add --force to replace it.")
    if plot:
        from rbfsynth.plots.canvas import picture_format

        picture_format(plot)

    from rbfsynth.learning.matching import match

    result = match(sound, pitch, cycle, start, end, changes(settings))
    result.preset.save(output)
    click.echo(f"Wrote {click.format_filename(output)}\n\n{_in_words(result)}")
    if plot:
        from rbfsynth.plots.canvas import save
        from rbfsynth.plots.match import draw_match

        save(
            draw_match(result, f"{result.preset.description}: {result.distance:.2f} dB apart"), plot
        )


def _in_words(result: "Match") -> str:
    heard, values = result.heard, result.preset.values
    key = key_of_hertz(heard.hertz)
    lines = {"Found": "a single cycle"}
    lines["Pitch"] = (
        f"{heard.hertz:.2f} Hz ({note_name(round(key))} {100 * (key - round(key)):+z.0f} cents)"
    )
    if not heard.is_cycle:
        steady = (
            (result.skipped + at) / heard.rate for at in (heard.steady.start, heard.steady.stop)
        )
        lines["Found"] = "a note, steady from {:.2f} to {:.2f} s".format(*steady)
        lines["Attack"] = f"{1000 * values['attack']:.0f} ms"
        lines["Noise"] = f"{values['noise']:g}"
        vibrato = f"{values['vibrato']:g} cents at {values['vibrato_rate']:g} Hz"
        lines["Vibrato"] = vibrato if values["vibrato"] else "none"
    lines["Distance"] = (
        f"{result.distance:.2f} dB in timbre, on a dry render of {note_name(result.key)}"
    )
    return "\n".join(f"  {name:10}{text}" for name, text in lines.items())
