"""The `rbfsynth` command. Each subcommand imports what is heavy only when it runs."""

import click

from rbfsynth.cli.check import check
from rbfsynth.cli.devices import devices
from rbfsynth.cli.export import export
from rbfsynth.cli.fit import fit
from rbfsynth.cli.inspect import inspect
from rbfsynth.cli.learn import learn
from rbfsynth.cli.play import play
from rbfsynth.cli.presets import presets
from rbfsynth.cli.render import render
from rbfsynth.cli.studio import studio
from rbfsynth.cli.terminal import Commands


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="rbfsynth")
def main() -> None:
    """A feedback synthesizer whose nonlinear map is a fitted RBF network.

    \b
    Try:  rbfsynth render clarinet --note A4 -o tone.wav
    """


main.add_command(render)
main.add_command(play)
main.add_command(devices)
main.add_command(presets)
main.add_command(learn)
main.add_command(studio)
main.add_command(export)
main.add_command(check)
main.add_command(inspect)
main.add_command(fit)
