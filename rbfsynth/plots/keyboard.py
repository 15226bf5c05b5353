"""The picture of `rbfsynth check`."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from rbfsynth.notes import note_name
from rbfsynth.plots.canvas import new_figure

_PANELS = {
    "cents": "Pitch error, cents",
    "attack": "Attack, s",
    "level": "Level, dBFS",
    "purity": "Between harmonics, dB",
}
_STABILITIES = "silent", "decaying", "steady", "period-doubled", "chaotic"


def draw_keyboard(reports: list[list[dict[str, Any]]], cents: float) -> Figure:
    """A report is one preset's rows."""
    rows = [row for report in reports for row in report]
    failed = [row for row in rows if not row["ok"]]
    panels = {
        name: text for name, text in _PANELS.items() if any(r[name] is not None for r in rows)
    }
    panels["stability"] = ""
    figure = new_figure(11, 1 + 1.8 * len(panels), f"{len(failed)} of {len(rows)} notes fail")
    column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
    for axes, (name, text) in zip(column, panels.items(), strict=True):
        for number, report in enumerate(reports):
            for velocity in sorted({row["velocity"] for row in report}):
                label = f"{report[0]['preset']}, velocity {velocity}".replace("$", r"\$").lstrip(
                    "_"
                )
                notes = [row for row in report if row["velocity"] == velocity]
                style = ".-" if velocity > 64 else ".:"
                axes.plot(
                    *_points(notes, name), style, color=f"C{number}", label=label, linewidth=1
                )
        axes.plot(*_points(failed, name), "rx", label="fails")
        axes.set_ylabel(text)
        if name == "cents":
            axes.axhspan(-cents, cents, color="green", alpha=0.1)
    column[-1].set_yticks(range(len(_STABILITIES)), _STABILITIES)
    column[-1].set_ylim(-0.5, len(_STABILITIES) - 0.5)
    keys = sorted({row["key"] for row in rows})
    marked = [key for key in keys if key % 12 == 0 or len(keys) < 25] or keys[::4]
    column[-1].set_xticks(marked, map(note_name, marked))
    figure.legend(
        *column[0].get_legend_handles_labels(), loc="outside right upper", fontsize="small"
    )
    return figure


def _points(rows: list[dict[str, Any]], name: str) -> tuple[list[int], np.ndarray]:
    rows = sorted(rows, key=lambda row: row["key"])
    values = [_STABILITIES.index(row[name]) if name == "stability" else row[name] for row in rows]
    return [row["key"] for row in rows], np.array(values, float)
