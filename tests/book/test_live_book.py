"""The book of `--pyodide`, live in Chromium with the network shut off, against native Python."""

import html
import itertools
import random
import re

import pytest
from browser import make_live, reader, static_host

from reliability_lib import course
from reliability_lib.book import live
from reliability_lib.teaching.exercise import Prediction
from reliability_lib.teaching.explorer import Choice, Painter
from reliability_lib.teaching.text import rich

pytest.importorskip("myst_nb")
pytestmark = pytest.mark.slow

CORNERS = 16  # of an explorer that has more, a seeded sample
LESSONS = [lesson for lesson in course.catalogue() if lesson.explorers or lesson.exercises]
SET = """(form, positions) => {
    form.querySelectorAll('input, select').forEach((input, i) => { input.value = positions[i] });
    form.dispatchEvent(new Event('input'));
}"""
PIXELS = "canvas => canvas.toDataURL()"


@pytest.fixture(scope="module", params=LESSONS, ids=lambda lesson: lesson.name)
def opened(request, live_site, browser):
    """A lesson, and its page as opened from the disk. Its tests share one Python."""
    with reader(browser) as page:
        page.goto((live_site / f"{request.param.notebook}.html").as_uri())
        yield request.param, page
        assert len(page.workers) <= 1


def text(markup):
    return html.unescape(re.sub("<[^>]*>", "", markup))


def sentence(form):
    """What the explorer says, once it has caught up with its controls."""
    form.page.wait_for_function("form => form.ariaBusy !== 'true'", arg=form.element_handle())
    return "".join(form.locator(".live-failed, [role=status]").all_text_contents())


def native(painter, values):
    return text(rich(painter.frame(painter.explorer.settings(**values))[1]))


def test_every_explorer_says_what_native_python_says(opened):
    lesson, page = opened
    differing = []
    for index, explorer in enumerate(lesson.explorers):
        form, painter = page.locator(f".live-explorer[data-index='{index}']"), Painter(explorer)

        def compare(values, form=form, painter=painter):
            if (said := sentence(form)) != (expected := native(painter, values)):
                differing.append(f"{painter.explorer.title} {values}\n  {said}\n  {expected}")

        def reset(form=form):
            form.locator("[type=reset]").click()
            page.evaluate("() => new Promise(done => setTimeout(done))")

        still = sentence(form)
        make_live(form)
        assert sentence(form) == still
        reset()
        compare({})
        controls, first = explorer.controls, form.locator("canvas").evaluate(PIXELS)
        corners = list(itertools.product(*(control.corners for control in controls)))
        for corner in random.Random(0).sample(corners, min(len(corners), CORNERS)):
            form.evaluate(SET, [c.stops.index(v) for c, v in zip(controls, corner, strict=True)])
            compare({control.name: v for control, v in zip(controls, corner, strict=True)})
        assert form.locator("canvas").evaluate(PIXELS) != first
        for control in controls:
            field = form.get_by_label(text(rich(control.label)), exact=True)
            if isinstance(control, Choice):
                reset()
                for option in control.corners:
                    field.select_option(label=option)
                    compare({control.name: option})
            elif control.playable:
                reset()
                field.press("End")
                for _ in range(2):
                    field.press("ArrowLeft")
                form.get_by_role("button", name="Play").click()
                form.get_by_role("button", name="Play").wait_for()  # it stops at the end
                compare({control.name: control.high})
                pause = "button => { button.click(); button.click() }"
                form.get_by_role("button", name="Play").evaluate(pause)  # from the start again
                compare({control.name: control.low})
        reset()
        compare({})
        assert form.locator("canvas").evaluate(PIXELS) == first
    assert not differing, "\n".join(differing)


def wrong_answer(exercise):
    if isinstance(exercise, Prediction):
        return next(option for option in exercise.options if option != exercise.key())
    numbers = [float(number) for number in exercise.key().split(", ")]
    tries = (", ".join(f"{k * x + 0.01:.4g}" for x in numbers) for k in (0.7, 1.5, 0.2, 5))
    return next(answer for answer in tries if exercise.check(answer).correct is False)


def answered(form, answer):
    form.get_by_label("Your answer").fill(answer)
    form.get_by_label("Your answer").press("Enter")
    return form.locator("[role=status] > div, .live-failed").text_content()


def test_every_exercise_takes_a_right_and_a_wrong_answer(opened):
    lesson, page = opened
    for exercise in lesson.exercises:
        form = page.locator(f".live-exercise[data-name='{exercise.name}']")
        for answer, verdict in ((wrong_answer(exercise), "Not yet."), (exercise.key(), "Right.")):
            said = answered(form, answer)
            assert said == text(exercise.check(answer)._repr_html_()), exercise.name
            assert said.startswith(verdict), exercise.name


def test_a_phone_on_a_web_host(live_site, browser):
    """One story, since Python takes seconds to start: touch, keys, a fast drag, odd answers."""
    lesson = LESSONS[0]
    explorer = lesson.explorers[0]
    painter, slider = Painter(explorer), explorer.controls[0]
    with static_host(live_site.parent) as host, reader(browser, 390, has_touch=True) as page:
        page.goto(f"{host}{live_site.name}/{lesson.notebook}.html")
        form = page.locator(".live-explorer").first
        assert not page.workers and not any("/python/" in url for url in page.requests)
        form.evaluate("""form => {
            window.notes = [];
            const note = form.querySelector('.live-loading');
            new MutationObserver(() => notes.push(note.textContent))
                .observe(note, {childList: true, subtree: true});
        }""")
        make_live(form)
        counted = re.findall(r"(\d+) of 45 MB", " ".join(page.evaluate("notes")))
        assert len(set(counted)) > 2 and counted == sorted(counted, key=int)
        assert not any("python-from-disk" in url for url in page.requests)
        assert form.locator("canvas").evaluate("c => c.clientWidth / c.width") > 0.55

        page.keyboard.press("ArrowRight")  # the button has passed the focus on
        field, start = form.get_by_role("slider").first, slider.stops.index(slider.default)
        assert sentence(form) == native(painter, {slider.name: slider.default + slider.step})
        assert float(field.get_attribute("aria-valuetext")) == slider.stops[start + 1]
        field.tap(position={"x": 2, "y": 20})
        assert sentence(form) == native(painter, {slider.name: slider.low})

        # The whole drag is one task of the browser's, so no frame can arrive during it.
        field.evaluate("""input => {
            window.frames_shown = 0;
            new MutationObserver(changes => window.frames_shown += changes.length)
                .observe(input.form.querySelector('[role=status]'), {childList: true});
            for (let i = 1; i <= input.max; i++) {
                input.value = i;
                input.dispatchEvent(new Event('input', {bubbles: true}));
            }
        }""")
        assert sentence(form) == native(painter, {slider.name: slider.high})
        assert 1 <= page.evaluate("frames_shown") <= 2

        exercise = next(e for e in lesson.exercises if not isinstance(e, Prediction))
        box = page.locator(f".live-exercise[data-name='{exercise.name}']")
        for answer in (f"float('{exercise.key()}')", '"); print("', "<b id=typed>1</b> & 'x'"):
            said = answered(box, answer)
            assert said == text(exercise.check(answer)._repr_html_()) and "cannot be read" in said
        assert len(page.workers) == 1 and "<b id=typed>" in said
        assert page.locator("#typed").count() == 0
        page.reload()
        assert box.get_by_label("Your answer").input_value() == answer
        assert page.locator("#typed").count() == 0


def test_an_answer_survives_a_reload_from_the_disk(live_site, browser):
    with reader(browser) as page:
        page.goto((live_site / f"{LESSONS[0].notebook}.html").as_uri())
        first, second = page.get_by_label("Your answer").all()[:2]
        first.fill("４,5×10^-4")
        second.press("Enter")
        assert page.get_by_text("Type an answer first.").is_visible() and not page.workers
        page.reload()
        assert (first.input_value(), second.input_value()) == ("４,5×10^-4", "")


def test_an_answer_that_release_1_1_kept_in_the_browser_is_shown(live_site, browser):
    with reader(browser) as page:
        page.goto((live_site / "01_ikeda_safety_factor.html").as_uri())
        page.evaluate("localStorage.setItem('reliability-workbook/ikeda/the_wall', '0.21')")
        page.reload()
        assert page.locator("#answer-the_wall").input_value() == "0.21"


def test_an_answer_to_an_exercise_that_has_been_retired_is_shown_with_its_question(
    live_site, browser
):
    with reader(browser) as page:
        page.goto((live_site / "01_ikeda_safety_factor.html").as_uri())
        assert page.locator(".live-retired:visible").count() == 0
        page.evaluate("localStorage.setItem('reliability-workbook/ikeda/table_three', '0.0401')")
        page.reload()
        assert "mean 30.6" in page.locator(".live-retired:visible").inner_text()
        assert page.locator("#answer-table_three").input_value() == "0.0401"
    assert "Right" in live.check("ikeda", "table_three", "0.0401")[0]
