"""`rbfsynth learn`."""

import statistics
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rbfsynth.cli.options import changes, plot_option, set_option
from rbfsynth.cli.terminal import counting_steps
from rbfsynth.errors import RbfsynthError
from rbfsynth.files import check_outputs
from rbfsynth.notes import key_of_hertz, note_name
from rbfsynth.preset.parameters import parameter_named

if TYPE_CHECKING:
    from rbfsynth.learning.instrument import Learned
    from rbfsynth.learning.matching import Match


@click.command()
@click.argument("sounds", metavar="SOUND|FOLDER|FILE.sfz...", nargs=-1, required=True)
@click.option("-o", "--output", required=True, metavar="FILE.yaml", help="The preset to write.")
@click.option(
    "--kind",
    type=click.Choice(["sustained", "decaying"], case_sensitive=False),
    help="The notes are held, or die away. It is otherwise guessed.",
)
@click.option("--pitch", metavar="HZ|NOTE", help="The sound's pitch, as in 442 or A4.")
@click.option("--cycle/--no-cycle", default=None, help="It is a single-cycle waveform, or a note.")
@click.option("--start", type=float, help="Where the steady part starts, in seconds.")
@click.option("--end", type=float, help="Where it ends.")
@set_option
@plot_option
@click.option("--force", is_flag=True, help="Replace the preset if it exists.")
def learn(
    sounds: tuple[str, ...],
    output: str,
    kind: str | None,
    pitch: str | None,
    cycle: bool | None,
    start: float | None,
    end: float | None,
    settings: tuple[str, ...],
    plot: str | None,
    force: bool,
) -> None:
    """Turn recordings into a preset.

    A folder, several files or an SFZ file give a whole instrument, which changes with the key and
    the playing strength. One note, held or dying away, or a single-cycle waveform, gives one
    timbre; --pitch, --cycle, --start and --end are for that, and are otherwise guessed.
    """
    check_outputs((output, plot), *sounds)
    if Path(output).exists() and not force:
        raise RbfsynthError(f"{output} exists. Choose another name, or add --force to replace it.")
    if plot:
        from rbfsynth.plots.canvas import picture_format

        picture_format(plot)

    from rbfsynth.learning.instrument import Learned
    from rbfsynth.learning.learn import learn_note, refuse_options_of_one_note
    from rbfsynth.learning.sources import is_instrument

    if is_instrument(sounds):
        refuse_options_of_one_note(pitch=pitch, cycle=cycle, start=start, end=end)
        _write(_learn_instrument(sounds, kind, (output, plot), changes(settings)), output, plot)
        return
    result = learn_note(sounds[0], kind, pitch, cycle, start, end, changes(settings))
    if isinstance(result, Learned):
        _write(result, output, plot)
        return
    result.preset.save(output)
    click.echo(f"Wrote {click.format_filename(output)}\n\n{_in_words(result)}")
    if plot:
        from rbfsynth.plots.canvas import save
        from rbfsynth.plots.match import draw_match

        save(
            draw_match(result, f"{result.preset.description}: {result.distance:.2f} dB apart"), plot
        )


def _learn_instrument(
    sounds: tuple[str, ...],
    kind: str | None,
    outputs: tuple[str, str | None],
    settings: dict[str, str],
) -> "Learned":
    from rbfsynth.learning.instrument import learn_instrument
    from rbfsynth.learning.sources import gather

    for name, value in settings.items():  # now, not after the work
        parameter_named(name).checked(value)
    sources = gather(sounds)
    check_outputs(outputs, *(source.path for source in sources if not source.unusable))
    with counting_steps(2 * len(sources), f"Listening to {len(sources)} files") as step:
        return learn_instrument(sounds, sources, kind, settings, step)


def _write(learned: "Learned", output: str, plot: str | None) -> None:
    for name, why in learned.left_out.items():
        click.echo(f"Left out {click.format_filename(name)}: {why}.", err=True)
    learned.preset.save(output)
    click.echo(f"Wrote {click.format_filename(output)}\n\n{_instrument_in_words(learned)}")
    if plot:
        from rbfsynth.plots.canvas import save
        from rbfsynth.plots.instrument import draw_instrument

        save(draw_instrument(learned), plot)


def _instrument_in_words(learned: "Learned") -> str:
    from rbfsynth.preset.preset import document_of

    strikes = document_of(learned.preset).strikes
    takes, values = [each.take for each in learned.studies], learned.preset.values
    keys, velocities = sorted({t.key for t in takes}), sorted({t.velocity for t in takes})
    lowest, highest = note_name(keys[0]), note_name(keys[-1])
    reach = f"from {lowest} to {highest}" if len(keys) > 1 else lowest
    notes = _some(len(takes), "decaying note" if strikes else "note")
    lines = {
        "Found": f"{notes} on {_some(len(keys), 'key')}, {reach}",
        "Dynamics": f"at velocity {', '.join(map(str, velocities))}",
    }
    if strikes:
        strings = _some(1 + max(len(strike.unisons) for strike in strikes), "string")
        lines["Made of"] = "a bar or a bell" if strikes[0].partials else f"{strings} for each key"
    else:
        lines |= {"Attack": f"{1000 * values['attack']:.0f} ms", "Vibrato": _vibrato(values)}
    lines["Distance"] = "unknown, as one key leaves none to hold out"
    if distances := list(learned.held_out.values()):
        lines["Distance"] = (
            f"{statistics.mean(distances):.1f} dB on {_some(len(distances), 'held-out note')} "
            f"(worst {max(distances):.1f}), when learned from every second key"
        )
    return _table(lines)


def _some(count: int, thing: str) -> str:
    return f"{count} {thing}" + "s" * (count != 1)


def _vibrato(values: dict[str, float]) -> str:
    vibrato = f"{values['vibrato']:g} cents at {values['vibrato_rate']:g} Hz"
    return vibrato if values["vibrato"] else "none"


def _table(lines: dict[str, str]) -> str:
    return "\n".join(f"  {name:10}{text}" for name, text in lines.items())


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
        lines["Vibrato"] = _vibrato(values)
    lines["Distance"] = (
        f"{result.distance:.2f} dB in timbre, on a dry render of {note_name(result.key)}"
    )
    return _table(lines)
