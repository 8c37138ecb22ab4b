"""The names by which a running notebook and the batch command find each other."""

# The key in an output's metadata that holds a figure's name, or the lesson's results.
METADATA = "reliability"
# An environment variable. When it is set, each figure's output carries an SVG beside its PNG.
VECTOR_FIGURES = "RELIABILITY_VECTOR_FIGURES"
# An environment variable. When it is set, nobody is there to read a warning.
BATCH = "RELIABILITY_BATCH"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
