"""How long a reader of the book waits: at the first press of all, and on the pages after it.

Run `python -m benchmarks.book [LESSON ...]` from the top of a checkout. It prints Markdown.
"""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

import psutil

from reliability_lib import course
from reliability_lib.commands.main import main
from reliability_lib.teaching.exercise import Numeric
from tests.support import pyodide_files
from tests.support.browser import CHROMIUM, NO_BROWSER, chromium, reader, static_host

READING = 30_000  # milliseconds on a page before the first press there
# From a click to the first animation frame at which `done` matches something in the box.
_STOPWATCH = """async (box, [button, done]) => {
    const start = performance.now();
    [...box.querySelectorAll('button')].find(one => one.textContent === button).click();
    do await new Promise(requestAnimationFrame);
    while (!box.querySelector(`${done}, .live-failed`));
    const failure = box.querySelector('.live-failed, .live-error');
    if (failure) throw new Error(failure.textContent);
    return (performance.now() - start) / 1000;
}"""


@contextmanager
def built_book() -> Iterator[Path]:
    """A temporary folder with the book as `--pyodide` builds it."""
    with tempfile.TemporaryDirectory() as folder:
        with redirect_stdout(sys.stderr):
            if main(["book", "--out", folder, "--pyodide", str(pyodide_files.folder())]):
                sys.exit("the book could not be built")
        yield Path(folder)


def picture(page: Any) -> float:
    form = page.locator(".live-explorer").first
    return form.evaluate(_STOPWATCH, ["Make it live", "canvas:not([hidden])"])


def check(page: Any, lesson: course.Lesson) -> float:
    exercise = next(one for one in lesson.exercises if isinstance(one, Numeric))
    form = page.locator(f".live-exercise[data-name='{exercise.name}']")
    form.get_by_label("Your answer").fill(exercise.key())
    return form.evaluate(_STOPWATCH, ["Check", "[role=status] > div"])


def scratch(page: Any) -> float:
    box = page.locator(".live-scratch").first
    box.get_by_role("button").first.click()
    box.locator("textarea").fill("from scipy.special import ndtri\nndtri(1e-5)")
    return box.evaluate(_STOPWATCH, ["Run", ".live-text"])


def everything(page: Any) -> float:
    return page.locator("article").evaluate(_STOPWATCH, ["Run all", ".live-toolbar + div:empty"])


def measure(lesson: course.Lesson, browser: Any, address: str) -> None:
    """A new reader presses at once. Then they open the page again, read, and press."""
    with reader(browser) as page:
        page.goto(f"{address}{lesson.notebook}.html")
        page.evaluate("async () => { await MathJax.startup.promise }")
        checked, cold = check(page, lesson), picture(page)
        page.reload()
        page.wait_for_timeout(READING)
        warm, summed, whole = picture(page), scratch(page), everything(page)
    print(
        f"| {lesson.number}{', from the disk' * address.startswith('file:')} | {checked:.2f} "
        f"| {cold:.1f} | {warm:.2f} | {warm / cold:.3f} | {summed:.2f} | {whole:.0f} "
        f"| {psutil.getloadavg()[0]:.1f} |",
        flush=True,
    )


if __name__ == "__main__":
    if CHROMIUM is None:
        sys.exit(NO_BROWSER)
    chosen = [x for x in [*map(course.find, sys.argv[1:])] or course.catalogue() if x.explorers]
    try:
        with built_book() as site, static_host(site) as host, chromium() as browser:
            print(
                f"Chromium {browser.version}. Times are in seconds.\n\n| Lesson | Check "
                "| First press | Later press | Ratio | Scratch cell | Run all | Load |\n|---|"
                + "--:|"
                * 7
            )
            for one in chosen:
                measure(one, browser, host)
            measure(chosen[0], browser, f"{site.as_uri()}/")
    except pyodide_files.Unavailable as why:
        sys.exit(str(why))
