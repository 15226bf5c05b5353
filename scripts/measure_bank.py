"""Checks factory presets, and prints their tuning, purity and level. Name some, or take all."""

import click

import rbfsynth


@click.command(help=__doc__)
@click.argument("names", nargs=-1)
def main(names: tuple[str, ...]) -> None:
    print(f"{'':17}{'kind':10}{'fail':>5}{'cents':>7}{'purity':>8}  level at velocity 127")
    for name in names or rbfsynth.presets():
        rows = rbfsynth.check(name)
        cents = max(abs(row["cents"] or 0) for row in rows)
        purity = max((row["purity"] for row in rows if row["purity"]), default=float("nan"))
        levels = [row["level"] for row in rows if row["level"] and row["velocity"] == 127]
        print(
            f"{name:17}{rbfsynth.Preset.load(name).kind:10}{sum(not row['ok'] for row in rows):5}"
            f"{cents:7.3f}{purity:8.1f}  {min(levels):.1f} to {max(levels):.1f} dBFS",
            flush=True,
        )


if __name__ == "__main__":
    main()
