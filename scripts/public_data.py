"""Where the public files of docs/test-data.md are kept."""

from pathlib import Path

import click

DATA = Path(__file__).parents[2] / "shared" / "data"
data_option = click.option(
    "--data", type=click.Path(True, path_type=Path), default=DATA, help="The public test data."
)
