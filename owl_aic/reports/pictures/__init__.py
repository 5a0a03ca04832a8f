"""Pictures as SVG, laid out here so that they need no system program."""
