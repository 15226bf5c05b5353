"""Exports presets as a VST3 or CLAP plug-in: the compiled core, their patches and a thin shell."""
