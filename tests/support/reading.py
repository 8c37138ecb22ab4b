"""Reading a lesson's pictures as numbers, and its exercises' deals and solutions."""

import itertools
import textwrap

import nbformat
import numpy as np


def curves(axes, colour=None, style=None):
    """The x and y of each line, or of those with this colour and style."""
    lines = (x for x in axes.lines if colour in (None, x.get_color()))
    return [x.get_xydata().T for x in lines if style in (None, x.get_ls())]


def inside(axes, x, y):
    """For each point, whether it is within the limits."""
    (left, right), (bottom, top) = axes.get_xlim(), sorted(axes.get_ylim())
    x, y = np.asarray(x), np.asarray(y)
    return (left <= x) & (x <= right) & (bottom <= y) & (y <= top)


def on_axes(axes, x, y):
    return bool(inside(axes, x, y).all())


def deals(exercise):
    """Every set of givens that homework may deal."""
    every = itertools.product(*(given.others for given in exercise.givens.values()))
    return [dict(zip(exercise.givens, values, strict=True)) for values in every]


def solve(lesson, exercise):
    """Run the worked solution with nothing but the lesson's imports, and return its answer."""
    cells = nbformat.read(lesson.path, 4).cells
    namespace = {}
    exec(
        next(c.source for c in cells if c.cell_type == "code" and "import " in c.source), namespace
    )
    exec(textwrap.dedent(exercise.working), namespace)
    return namespace["answer"]
