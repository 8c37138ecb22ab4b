"""Editing and running the book's cells in Chromium, with the network shut off."""

import re
import textwrap

import pytest
from browser import make_live, reader, static_host
from in_process import code_cells, run_lesson

from reliability_lib import course
from reliability_lib.teaching.exercise_cells import UNANSWERED

pytest.importorskip("myst_nb")
pytestmark = pytest.mark.slow

FIRST = course.find(1)
A_WHOLE_LESSON = 900_000  # milliseconds, on a slow machine that runs other tests too
# What each cell shows: its count of pictures, and its text with an explorer's sentence.
SHOWN = """cells => cells.map(cell => {
    const output = cell.querySelector(':scope > .cell_output')?.cloneNode(true);
    const forms = [...output?.querySelectorAll('form') ?? []];
    for (const form of forms) form.replaceWith(form.querySelector('[role=status]').textContent);
    const pictures = forms.length + (output?.querySelectorAll('img').length ?? 0);
    return [pictures, (output?.textContent ?? '').replace(/\\s/g, '')];
})"""


def program(lesson):
    sources = ("".join(cell["source"]) for cell in code_cells(lesson.path))
    return [source for source in sources if not UNANSWERED.fullmatch(source)]


def cell_with(page, lesson, words):
    place = next(i for i, source in enumerate(program(lesson)) if words in source)
    return page.locator(f".tag_code-{place}")


def settle(page):
    page.wait_for_function("!document.querySelector('[aria-busy=true]')", timeout=A_WHOLE_LESSON)


def opened(cell):
    if not cell.locator("textarea").count():
        cell.get_by_role("button", name=re.compile("Edit|Scratch cell")).click()
    return cell.locator("textarea")


def run(cell, source=None):
    """Run a cell by keyboard, and give the text of its output."""
    if source is not None:
        opened(cell).fill(source)
    opened(cell).press("Shift+Enter")
    settle(cell.page)
    return "".join(cell.locator("> .cell_output").all_text_contents())


@pytest.mark.parametrize("lesson", course.catalogue(), ids=lambda lesson: lesson.name)
def test_every_cell_gives_its_saved_output_and_every_solution_passes(lesson, live_site, browser):
    with reader(browser) as page:
        page.goto((live_site / f"{lesson.notebook}.html").as_uri())
        cells = page.locator("[class*=tag_code-]")
        assert cells.count() == len(program(lesson))
        assert (
            page.get_by_role("button", name="Edit").count() == page.locator(".cell_input").count()
        )
        for exercise in lesson.exercises:  # before the lesson has run, as a student may
            box = page.locator(f".live-scratch:has(+ [data-name='{exercise.name}'])")
            solution = (
                f"{textwrap.dedent(exercise.working)}\nexercises.{exercise.name}.check(answer)"
            )
            assert "Right." in run(box, solution), exercise.name
        saved = cells.evaluate_all(SHOWN)
        cells.locator("> .cell_output").evaluate_all("all => all.forEach(x => x.dataset.saved = 1)")
        page.get_by_role("button", name="Run all").click()
        settle(page)
        assert page.locator(".live-failed, .live-error").all_text_contents() == []
        assert page.locator(".cell:has(.cell_input) [data-saved]").count() == 0
        for source, before, now in zip(
            program(lesson), saved, cells.evaluate_all(SHOWN), strict=True
        ):
            assert before == now or "chooser.show()" in source, source


@pytest.fixture
def page(live_site, browser):
    with reader(browser) as page:
        page.goto((live_site / f"{FIRST.notebook}.html").as_uri())
        yield page


def test_a_changed_parameter_reaches_the_cells_and_the_explorers_and_survives_a_reload(page):
    source = next(x for x in program(FIRST) if re.search("^v_S = ", x, re.M))
    changed = re.sub(r"(?m)^v_S = [\d.]+", "v_S = 0.1234", source)
    cell, last = page.locator(".tag_parameters"), page.locator("[class*=tag_code-]").last
    cell.get_by_role("button", name="Edit").click()
    page.keyboard.press("Control+A")  # the button has put the cursor in the code
    page.keyboard.insert_text(changed)
    page.reload()
    assert cell.locator("textarea").input_value() == changed and not page.workers
    assert last.get_by_text("out of date").is_visible()

    native, form = run_lesson(FIRST.name, v_S=0.1234), page.locator(".live-explorer").first
    make_live(form)
    settle(page)
    explorer = FIRST.explorers[0]
    said = form.get_by_role("status").text_content
    assert (
        said()
        == explorer.still(v_S=0.1234)[1].replace("_", "")
        != explorer.still()[1].replace("_", "")
    )
    form.locator("[type=reset]").click()
    settle(page)
    assert said() == explorer.still()[1].replace("_", "")
    results = run(last)
    assert all(f"{name}{value:.4g}" in results for name, value in native.results.items())
    assert page.get_by_text("out of date").locator("visible=true").count() == 0

    cell.get_by_role("button", name="Reset").click()
    assert cell.locator("textarea").input_value() == source
    assert last.get_by_text("out of date").is_visible()
    cell.get_by_role("button", name="Undo the reset").click()
    assert cell.locator("textarea").input_value() == changed
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Reset all").click()
    assert last.locator("> .cell_output").text_content() != results
    page.reload()
    assert page.locator("textarea").count() == 0


def test_errors_markup_figures_and_a_loop_that_never_ends(page):
    first, second, third = (page.locator(".cell:has(.cell_input)").nth(i) for i in (1, 2, 3))
    make_live(form := page.locator(".live-explorer").first)
    opened(first).fill("assert 1 > 2, '<b id=typed>no</b>'")
    run(third)
    assert "AssertionError: <b id=typed>no</b>" in first.locator(".live-error").inner_text()
    assert "Cell 2 has an error" in third.locator(".live-failed").inner_text()
    drawn = "import matplotlib.pyplot as plt\nplt.plot([1, 2]); plt.show()\nplt.plot([2, 1]);"
    assert run(first, f"print('<b id=typed>')\n{drawn}") == "<b id=typed>"
    assert first.locator("img").count() == 2 and page.locator("#typed").count() == 0

    run(first, "import time; began = time.time()")
    assert run(second, "began") == run(second)  # a cell above runs only once
    opened(second).fill("count")
    opened(first).fill("import time; time.sleep(2); count = 1")
    opened(second).press("Shift+Enter")
    second.get_by_text("Running the cells above").wait_for()
    opened(first).fill("count = 1  # typed during the run")
    settle(page)
    assert second.get_by_text("out of date").is_visible()
    opened(second).fill("import time; time.sleep(2); 1 + 1")
    opened(second).press("Shift+Enter")
    second.get_by_text("Running…").wait_for()
    assert run(second, "2 + 5") == "7"  # a press during a run takes its turn
    opened(second).fill("while True:")
    page.keyboard.press("Enter")
    page.keyboard.type("pass")
    assert opened(second).input_value() == "while True:\n    pass"
    second.get_by_role("button", name="Run", exact=True).click()
    second.get_by_text("Running…").wait_for()
    form.get_by_role("slider").first.press("End")
    page.locator(".live-behind").wait_for()
    second.get_by_role("button", name="Stop").click()
    assert "Stopped." in second.locator(".live-failed").inner_text()
    assert run(second, "count + 1") == "2"


def test_an_edit_survives_another_tab_and_a_reset_can_be_undone_after_a_reload(live_site, browser):
    with static_host(live_site) as host, reader(browser) as page:
        tabs = page, page.context.new_page()
        for tab in tabs:
            tab.goto(f"{host}{FIRST.notebook}.html")
        here, there = (tab.locator(".live-scratch").first for tab in tabs)
        opened(there).fill("mine")
        here.locator("textarea").press("End")
        page.keyboard.type("!")
        here.get_by_role("button", name="Reset").click()
        page.reload()
        assert opened(here).input_value() == ""
        here.get_by_role("button", name="Undo the reset").click()
        assert opened(here).input_value() == "mine!"


def test_an_edit_of_a_cell_that_is_gone_can_still_be_read(page):
    page.evaluate("localStorage.setItem('reliability-workbook/ikeda/code/gone', '<b>mine</b>')")
    page.reload()
    assert page.locator(".live-stray pre").text_content() == "<b>mine</b>"


def test_an_ipad_by_touch_and_the_choice_to_start_python_early(live_site, browser):
    """Chromium only says what an iPad says, so this shows that the workaround is applied."""
    second = course.find(2)
    with static_host(live_site) as host, reader(browser, 820, has_touch=True) as page:
        page.add_init_script("Object.defineProperty(navigator, 'platform', {value: 'MacIntel'})")
        page.goto(f"{host}{FIRST.notebook}.html")
        choice, scratch = (
            page.get_by_role("checkbox", name="Start Python"),
            page.locator(".live-scratch").first,
        )
        scratch.get_by_role("button").first.tap()
        page.keyboard.type("import js; js.navigator.platform")
        assert "loads Python into this page: 45 MB" in scratch.inner_text()
        assert not choice.is_checked() and not any("/python/" in url for url in page.requests)
        scratch.get_by_role("button", name="Run", exact=True).tap()
        assert scratch.locator(".cell_output").inner_text() == "'iPad'" and choice.is_checked()

        page.goto(f"{host}{second.notebook}.html")
        page.locator(".live-toolbar[data-ready]").wait_for()
        assert page.locator("canvas:visible, textarea").count() == 0
        page.requests.clear()
        make_live(page.locator(".live-explorer").first)
        assert page.requests == [] and len(page.workers) == 1

        choice.uncheck()
        page.goto(f"{host}{FIRST.notebook}.html", wait_until="networkidle")
        assert not page.workers and not any("/python/" in url for url in page.requests)
        assert run(scratch, "2 + 2") == "4" and not choice.is_checked()
