"""`rbfsynth devices`."""

from contextlib import closing

import click

from rbfsynth.cli.drivers import deadline, sound_drivers
from rbfsynth.cli.options import midi_api_option
from rbfsynth.errors import RbfsynthError


@click.command()
@midi_api_option
def devices(midi_api: str | None) -> None:
    """List audio outputs and MIDI inputs."""
    from rbfsynth.live.midi_driver import Driver, checked_api
    from rbfsynth.live.output import outputs

    checked_api(midi_api)
    with sound_drivers(), deadline():
        click.echo("Audio outputs (--device):")
        try:
            for output in outputs():
                facts = f"{output.rate} Hz, {output.channels} channels"
                click.echo(f"  {output.label}: {facts}{', the default' * output.is_default}")
        except RbfsynthError as error:
            click.echo(f"  {error}")
        click.echo("MIDI inputs (--midi):")
        try:
            with closing(Driver(midi_api)) as driver:
                names = [each.label for each in driver.inputs() or ()]
            for name in names or [f"None, through {driver.name}. Plug a keyboard in."]:
                click.echo(f"  {name}")
        except RbfsynthError as error:
            click.echo(f"  {error}")
