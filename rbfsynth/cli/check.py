"""`rbfsynth check`."""

import json
import textwrap
from collections.abc import Iterable
from itertools import groupby
from typing import Any

import click

from rbfsynth.cli.options import json_option, load_preset, plot_option, rate_option, set_option
from rbfsynth.cli.terminal import counting_steps
from rbfsynth.files import refuse_to_overwrite
from rbfsynth.notes import note_name

Row = dict[str, Any]
_LAYOUT = "  {:9}{:>12}  {:15}{:>14}{:>14}{:>9}{:>8}"


@click.command()
@click.argument("preset_names", metavar="PRESET...", nargs=-1, required=True)
@click.option(
    "--keys",
    multiple=True,
    metavar="A0-C8",
    help="Notes and ranges, as in C2-C6,A7.  [default: A0-C8, or a kit's drums]",
)
@click.option("--cents", default=1.0, show_default=True, help="How far off a note may be.")
@rate_option
@set_option
@plot_option
@json_option
def check(
    preset_names: tuple[str, ...],
    keys: tuple[str, ...],
    cents: float,
    rate: int,
    settings: tuple[str, ...],
    plot: str | None,
    as_json: bool,
) -> None:
    """Test the pitch and stability of every key, soft and loud. Exits 1 if one fails.

    Notes are played without noise, vibrato or reverb, and judged by the preset's kind.
    """
    presets = [load_preset(name, settings) for name in preset_names]
    if plot:
        from rbfsynth.plots.canvas import picture_format

        picture_format(plot)
        refuse_to_overwrite(plot, *preset_names)

    from rbfsynth.inspection import keyboard

    reports = []
    for preset in presets:
        chosen, notes = keyboard.keys_for(preset, ",".join(keys) if keys else None), []
        with counting_steps(
            len(chosen) * len(keyboard.VELOCITIES), preset.name, quiet=True
        ) as step:
            for note in keyboard.checked_notes(preset, chosen, cents, rate):
                notes.append(note)
                step()
        reports.append(keyboard.with_levels_compared(preset, notes))
        if not as_json:
            click.echo("\n" * (len(reports) > 1) + _table(reports[-1], preset.kind))
    rows = [row for report in reports for row in report]
    if as_json:
        click.echo(json.dumps(rows, indent=2))
    if plot:
        from rbfsynth.plots.canvas import save
        from rbfsynth.plots.keyboard import draw_keyboard

        save(draw_keyboard(reports, cents), plot)
    if not all(row["ok"] for row in rows):
        raise click.exceptions.Exit(1)


def _table(rows: list[Row], kind: str) -> str:
    """A line for each octave, with the worst of its notes."""
    rows = sorted(rows, key=lambda row: row["key"])
    failed = [row for row in rows if not row["ok"]]
    count, bad = (len({row["key"] for row in each}) for each in (rows, failed))
    verdict = f"{bad} of {count} keys fail" if bad else f"{count} of {count} keys pass"
    lines = [f"{rows[0]['preset']} ({kind}): {verdict}", ""]
    lines.append(
        _LAYOUT.format(
            "Keys", "Worst cents", "Stability", "Attack, ms", "Level, dBFS", "Purity", "Failed"
        )
    )
    for _, group in groupby(rows, key=lambda row: row["key"] // 12):
        octave = list(group)
        cents, attacks, levels, purities = (
            [row[name] for row in octave if row[name] is not None]
            for name in ("cents", "attack", "level", "purity")
        )
        states = {row["stability"] for row in octave}
        lines.append(
            _LAYOUT.format(
                _runs([octave[0]["key"], octave[-1]["key"]], 12),
                f"{max(cents, key=abs):+z.2f}" if cents else "",
                states.pop() if len(states) == 1 else "mixed",
                _span([1000 * attack for attack in attacks]),
                _span(levels),
                f"{max(purities):z.0f} dB" if purities else "",
                len({row["key"] for row in octave if not row["ok"]}) or "",
            ).rstrip()
        )
    lines += [""] * bool(failed)
    for problem in dict.fromkeys(row["problem"] for row in failed):
        text = f"{problem.capitalize()}: {_places([r for r in failed if r['problem'] == problem])}."
        lines.append(
            textwrap.fill(
                text, 88, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
            )
        )
    return "\n".join(lines)


def _places(rows: list[Row]) -> str:
    soft, loud = ({row["key"] for row in rows if (row["velocity"] > 64) == side} for side in (0, 1))
    groups = (soft & loud, ""), (soft - loud, " when soft"), (loud - soft, " when loud")
    return "; ".join(_runs(sorted(keys)) + when for keys, when in groups if keys)


def _runs(keys: Iterable[int], step: int = 1) -> str:
    runs: list[list[int]] = []
    for key in keys:
        if runs and key - runs[-1][1] <= step:
            runs[-1][1] = key
        else:
            runs.append([key, key])
    return ", ".join("-".join(map(note_name, dict.fromkeys(run))) for run in runs)


def _span(values: list[float]) -> str:
    ends = (f"{pick(values):z.0f}" for pick in (min, max) if values)
    return " to ".join(dict.fromkeys(ends))
