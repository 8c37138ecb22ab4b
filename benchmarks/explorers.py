"""Key press to new picture, for every explorer: in JupyterLab, under `interact`, and in the book.

Run `python -m benchmarks.explorers [LESSON ...]` from the top of a checkout. It prints Markdown.
"""

import gc
import os
import sys
from itertools import cycle, islice
from statistics import median
from typing import Any

import psutil

from reliability_lib import course
from reliability_lib.lessons.konishi.explorers import travel
from reliability_lib.teaching.explorer import Explorer, Painter, Slider, View
from tests.support import pyodide_files
from tests.support.browser import (
    CHROMIUM,
    NO_BROWSER,
    Lab,
    jupyter_lab,
    make_live,
    reader,
    static_host,
)

from .book import built_book

PRESSES, MOVES, TARGET = 15, 1000, 0.25
_PLAIN = """%matplotlib inline
from ipywidgets import interact

def plain(explorer):
    def draw(**values):
        figure, sentence = explorer.still(**values)
        display(figure)
        print(sentence)
    interact(draw, **{control.name: control.widget() for control in explorer.controls})
"""
# A notebook's picture is an image that loads. The book's is painted along with its sentence.
_STOPWATCH = """async (box, slider) => {
    box.querySelectorAll('[role=slider], [type=range]')[slider].focus();
    await new Promise(done => setTimeout(done, 60));  // for the last frame and any scrolling
    window.lap = new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error('the key press brought no new picture')), 60000);
        box.addEventListener('keydown', key => {
            const stop = () => requestAnimationFrame(
                () => resolve(performance.now() - key.timeStamp));
            if (box.querySelector('canvas')) {
                new MutationObserver((_, self) => { self.disconnect(); stop() })
                    .observe(box.querySelector('[role=status]'), {childList: true});
            } else box.addEventListener('load', stop, {capture: true, once: true});
        }, {capture: true, once: true});
    });
}"""


def presses(explorer: Explorer) -> list[tuple[int, str]]:
    """Each slider in turn, towards its farther end. It turns back near there, or where a step
    would leave the picture as it is, since a notebook then sends none."""
    sliders = [control for control in explorer.controls if isinstance(control, Slider)]
    painter, values = Painter(explorer), explorer.settings()
    ways = [1 if 2 * s.stops.index(s.default) < len(s.stops) else -1 for s in sliders]
    keys, picture = [], bytes(painter.frame(values)[0])
    for i, slider in islice(cycle(enumerate(sliders)), 10 * PRESSES):
        place = slider.stops.index(values[slider.name]) + ways[i]
        moved = values | {slider.name: slider.stops[place % len(slider.stops)]}
        inside = 0 < place < len(slider.stops) - 1
        if inside and (new := bytes(painter.frame(moved)[0])) != picture:
            keys.append((i, "ArrowRight" if ways[i] > 0 else "ArrowLeft"))
            values, picture = moved, new
        else:
            ways[i] *= -1
        if len(keys) > PRESSES:
            return keys
    raise ValueError(f"the sliders of {explorer.title!r} do not move its picture")


def press(box: Any, slider: int, key: str) -> float:
    """Milliseconds from an arrow key to the new picture."""
    box.evaluate(_STOPWATCH, slider)
    box.page.keyboard.press(key)
    return box.page.evaluate("window.lap")


def time_lesson(lesson: course.Lesson, lab: Lab, host: str) -> None:
    """Print a row for each explorer."""
    count, opening = len(lesson.explorers), f"from {lesson.package}.explorers import ALL\n"
    names = f"{lesson.name}.ipynb", f"{lesson.name}-plain.ipynb"
    lab.write(names[0], [f"{opening}ALL[{i}].show()" for i in range(count)])
    lab.write(names[1], [_PLAIN, *(f"{opening}plain(ALL[{i}])" for i in range(count))])
    with reader(lab.browser) as book:
        book.goto(f"{host}{lesson.notebook}.html")
        # A kernel each, so that neither side finds the other's results in a cache.
        with lab.run(names[0]) as ours, lab.run(names[1]) as plain:
            for i, explorer in enumerate(lesson.explorers):
                form = book.locator(f".live-explorer[data-index='{i}']")
                if form.locator("canvas").is_hidden():
                    make_live(form)
                boxes = (
                    ours.locator(".explorer").nth(i),
                    plain.locator(".widget-interact").nth(i),
                    form,
                )
                for box in boxes:
                    picture = box.locator("img:visible, canvas")
                    picture.evaluate("picture => picture.scrollIntoView({block: 'end'})")
                laps = [[press(box, *key) for box in boxes] for key in presses(explorer)]
                fast, slow, live = map(median, zip(*laps[1:], strict=True))  # one press warms up
                print(
                    f"| {lesson.number}. {explorer.title} | {slow:.0f} | {fast:.0f} "
                    f"| {fast / slow:.2f}{' (miss)' * (fast / slow > TARGET)} | {live:.0f} "
                    f"| {live / fast:.2f}{' (miss)' * (live > fast)} "
                    f"| {psutil.getloadavg()[0]:.1f} |",
                    flush=True,
                )


def speed(chosen: list[course.Lesson]) -> None:
    with built_book() as site, static_host(site) as host:
        compare(chosen, host)


def compare(chosen: list[course.Lesson], host: str) -> None:
    with jupyter_lab() as lab:
        print(f"Chromium {lab.browser.version}, {os.cpu_count()} cores.\n")
        print(
            "| Explorer | `interact`, ms | JupyterLab, ms | Over `interact` | Book, ms "
            "| Over JupyterLab | Load |\n|---|--:|--:|--:|--:|--:|--:|"
        )
        for lesson in chosen:
            time_lesson(lesson, lab, host)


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
    named = [*map(course.find, sys.argv[1:])] or course.catalogue()
    try:
        speed([lesson for lesson in named if lesson.explorers])
    except pyodide_files.Unavailable as why:
        sys.exit(str(why))
    memory()
