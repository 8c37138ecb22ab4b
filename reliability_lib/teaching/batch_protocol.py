"""The names that a running notebook shares with the commands that run it or read its outputs."""

# The key in an output's metadata for our own notes: a figure's name, an explorer's title and
# sentence, or the lesson's results.
METADATA = "reliability"
# An environment variable. When it is set, each figure's output carries an SVG beside its PNG.
VECTOR_FIGURES = "RELIABILITY_VECTOR_FIGURES"
# An environment variable. `run` sets it, to tell a lesson that nobody is there to read a warning.
BATCH = "RELIABILITY_BATCH"
# The MIME type of an output that shows a widget.
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
