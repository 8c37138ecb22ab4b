"""Run in the reader's browser before the library is imported, to shorten the wait for Python."""

import gc
import logging
import os
import shutil
import sys
from importlib import import_module
from pathlib import Path


def start() -> None:
    gc.disable()  # imports make many objects, and little garbage
    numpy = import_module("numpy")
    # SciPy imports all of NumPy's names, which would load a Fortran parser and a test framework.
    numpy.__all__[:] = [name for name in numpy.__all__ if name not in ("f2py", "testing")]
    # On its first import matplotlib reads every font that it has. These are for PDF and PostScript.
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    for kind in ("afm", "pdfcorefonts"):
        shutil.rmtree(Path(numpy.__path__[0]).parent / "matplotlib/mpl-data/fonts" / kind)
    os.environ["MPLBACKEND"] = "module://reliability_lib.book._outputs"  # if a reader uses pyplot
    import_module("reliability_lib.book.live")
    gc.freeze()  # or a full collection would walk all those objects in the middle of a frame
    gc.enable()


if sys.platform == "emscripten":
    start()
