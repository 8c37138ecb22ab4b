"""Key press to new picture, for every explorer and for the same figure under plain `interact`.

Run `python -m benchmarks.explorers` from the top of a checkout. It prints Markdown.
"""

import gc
import os
import sys
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import Any

import psutil

from reliability_lib import lessons
from reliability_lib.lessons.konishi.explorers import travel
from reliability_lib.teaching.explorer import View
from tests.browser import CHROMIUM, NO_BROWSER, jupyter_lab

PRESSES, MOVES, TARGET = 5, 1000, 0.25
_PLAIN = """%matplotlib inline
from ipywidgets import interact

def plain(explorer):
    def draw(**values):
        figure, sentence = explorer.still(**values)
        display(figure)
        print(sentence)
    interact(draw, **{control.name: control.widget() for control in explorer.controls})
"""
_STOPWATCH = """box => {
    window.lap = new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error('the key press brought no new picture')), 60000);
        box.addEventListener('keydown', key => box.addEventListener('load',
            () => requestAnimationFrame(() => resolve(performance.now() - key.timeStamp)),
            {capture: true, once: true}), {capture: true, once: true});
    });
}"""


def press(box: Any, turn: int) -> float:
    """Milliseconds from an arrow key to the new picture. Each slider in turn, then the last."""
    sliders = box.get_by_role("slider")
    slider = sliders.nth(min(turn, sliders.count() - 1))
    slider.focus()
    box.page.wait_for_timeout(60)  # for the last frame and any scrolling to finish
    box.evaluate(_STOPWATCH)
    box.page.keyboard.press("ArrowRight")
    return box.page.evaluate("window.lap")


def speed() -> None:
    names, imports = [], []
    for file in sorted(Path(lessons.__file__).parent.glob("*/explorers.py")):
        module = f"{lessons.__name__}.{file.parent.name}.explorers"
        for i, explorer in enumerate(import_module(module).ALL):
            names.append(f"{file.parent.name}: {explorer.title}")
            imports.append(f"from {module} import ALL\ne = ALL[{i}]\n")
    with jupyter_lab() as lab:
        # A kernel each, so that neither side finds the other's results in a cache.
        lab.write("ours.ipynb", [f"{line}e.show()" for line in imports])
        lab.write("plain.ipynb", [_PLAIN, *(f"{line}plain(e)" for line in imports)])
        with lab.run("ours.ipynb") as ours, lab.run("plain.ipynb") as plain:
            print(f"Chromium {lab.browser.version}, {os.cpu_count()} cores.\n")
            print("| Explorer | Median, ms | Slowest, ms | `interact` median, ms | Ratio | Load |")
            print("|---|--:|--:|--:|--:|--:|")
            for i, name in enumerate(names):
                boxes = ours.locator(".explorer").nth(i), plain.locator(".widget-interact").nth(i)
                for box in boxes:
                    box.locator("img").evaluate("image => image.scrollIntoView({block: 'end'})")
                laps = [[press(box, turn) for box in boxes] for turn in range(PRESSES + 1)]
                fast, slow = zip(*laps[1:], strict=True)  # the first press warms up
                ratio = median(fast) / median(slow)
                print(
                    f"| {name} | {median(fast):.0f} | {max(fast):.0f} | {median(slow):.0f} "
                    f"| {ratio:.2f}{' (miss)' * (ratio > TARGET)} | {psutil.getloadavg()[0]:.1f} |",
                    flush=True,
                )


def memory() -> None:
    view, sizes = View(travel), []
    for move in range(MOVES + 1):
        view.set(frame=move % 120, load=4 + 0.02 * (move % 41))
        if move % (MOVES // 4) == 0:
            gc.collect()
            sizes.append(f"{psutil.Process().memory_info().rss / 2**20:.1f} MiB at move {move}")
    print(f"\nResident memory with konishi.travel: {', '.join(sizes)}.")


if __name__ == "__main__":
    if CHROMIUM is None:
        sys.exit(NO_BROWSER)
    speed()
    memory()
