"""The plain book, read from the disk in Chromium with the network shut off.

A folder on loopback stands in for Pyodide's distribution.
"""

import shutil
from pathlib import Path

import nbformat
import pytest
from browser import RAW_MATHS, make_live, reader, static_host

from reliability_lib import course, paths
from reliability_lib.book import runtime
from reliability_lib.commands.main import main
from reliability_lib.course import ledger
from reliability_lib.teaching.exercise import Task

pytest.importorskip("myst_nb")
pytestmark = pytest.mark.slow
NOTEBOOKS = [lesson.notebook for lesson in course.catalogue()]

FIRST = next(lesson for lesson in course.catalogue() if lesson.explorers)


@pytest.fixture(scope="module")
def distribution(tmp_path_factory):
    """The stand-in's folder, which is empty until a test fills it, and its address."""
    folder = tmp_path_factory.mktemp("distribution")
    with static_host(folder) as address:
        yield folder, address


@pytest.fixture(scope="module")
def site(tmp_path_factory, distribution, copy_book):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(runtime, "DISTRIBUTION", distribution[1])
        return copy_book(tmp_path_factory.mktemp("plain") / "site", {})


@pytest.fixture
def page(browser):
    with reader(browser) as page:
        yield page


@pytest.mark.parametrize("name", NOTEBOOKS[1:])
def test_a_lesson_has_its_maths_its_pictures_and_folded_solutions(name, site, page):
    page.goto((site / f"{name}.html").as_uri())
    page.evaluate("() => MathJax.startup.promise")
    assert page.locator("mjx-container").count() > 30 and not page.locator("mjx-merror").count()
    assert page.evaluate(RAW_MATHS, "article") == []
    astray = "links => links.map(a => a.hash).filter(id => !document.getElementById(id.slice(1)))"
    assert page.locator("article a[href^='#']").evaluate_all(astray) == []
    assert "run the cell" not in page.locator("article").inner_text()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    too_wide = "nodes => nodes.filter(n => n.scrollWidth > n.clientWidth + 2).length"
    assert page.locator("article div.math").evaluate_all(too_wide) == 0
    source = (paths.NOTEBOOKS / f"{name}.ipynb").read_text(encoding="utf-8")
    cells = nbformat.reads(source, 4).cells
    pictures = sum("image/png" in o.get("data", {}) for c in cells for o in c.get("outputs", []))
    loaded = "images => images.filter(i => i.naturalWidth && i.alt.includes(' ')).length"
    assert page.locator("article img").evaluate_all(loaded) == pictures > 0
    solutions = page.locator("details", has=page.locator("summary", has_text="Solution"))
    assert solutions.count() == source.count(".check(None)") > 0
    assert not solutions.first.locator("pre").is_visible()
    solutions.first.locator("summary").click()
    assert solutions.first.locator("pre").is_visible()
    lesson = course.find(name)
    assert page.get_by_role("button", name="Make it live").count() == len(lesson.explorers)
    assert page.get_by_role("button", name="Check").count() == len(lesson.exercises)
    assert [url for url in page.requests if "/python" in url.replace("python.js", "")] == []
    assert all(url.startswith("file:") for url in page.requests)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_on_a_phone_figures_are_legible_and_no_equation_is_cut_off(name, site, browser):
    with reader(browser, 390) as page:
        page.goto((site / f"{name}.html").as_uri())
        page.evaluate("async () => { await window.MathJax?.startup.promise }")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        beyond = """nodes => nodes.filter(node => {
            const {left, right} = node.getBoundingClientRect();
            return !node.closest('table') && (left < 0 || right > innerWidth - 12);
        }).map(node => node.parentElement.textContent)"""
        assert page.locator("article mjx-math").evaluate_all(beyond) == []
        sizes = "nodes => nodes.map(node => parseFloat(getComputedStyle(node).fontSize))"
        assert min(page.locator("article div.math").evaluate_all(sizes), default=16) >= 11
        scales = "images => images.map(image => image.clientWidth / image.naturalWidth)"
        twelve_point = 12 * 100 / 72  # pixels in a saved figure
        assert min(page.locator("article img").evaluate_all(scales), default=1) * twelve_point > 9


def test_the_buttons_say_why_python_did_not_come_and_can_try_again(
    site, page, distribution, request
):
    page.goto((site / f"{FIRST.notebook}.html").as_uri())
    form = page.locator(".live-explorer").first
    assert "loads Python into this page: 45 MB" in form.inner_text()

    def failure():
        form.get_by_role("button", name="Make it live").click()
        assert form.locator("img").is_visible()
        return form.locator(".live-failed").inner_text()

    said = failure()
    assert "Python could not be started" in said and "did not arrive from 127.0.0.1" in said
    shutil.copytree(request.getfixturevalue("pyodide"), distribution[0], dirs_exist_ok=True)
    for pin in (pin for pin in runtime.pins() if pin.package in ("", "six")):
        whole = (path := distribution[0] / pin.name).read_bytes()
        path.write_bytes(whole[::-1])
        assert f"{pin.name} did not arrive" in (said := failure()) and "checksum" in said
        path.write_bytes(whole)
        page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    make_live(form)


@pytest.mark.parametrize("lesson", course.catalogue()[1:], ids=lambda lesson: lesson.name)
def test_a_number_or_a_prediction_is_checked_with_no_python(lesson, site, page):
    page.goto((site / f"{lesson.notebook}.html").as_uri())
    for exercise in (one for one in lesson.exercises if not isinstance(one, Task)):
        form = page.locator(f".live-exercise[data-name='{exercise.name}']")
        form.get_by_label("Your answer").fill(exercise.key())
        form.get_by_role("button", name="Check").click()
        assert form.get_by_role("status").inner_text().startswith("Right."), exercise.name
    assert not page.workers and all(url.startswith("file:") for url in page.requests)
    assert not any("python-from-disk" in url for url in page.requests)


def test_a_page_offers_its_notebook_as_it_is(site, browser):
    with static_host(site) as host, reader(browser) as page:
        page.goto(f"{host}{FIRST.notebook}.html")
        with page.expect_download() as download:
            page.get_by_role("link", name="Download the notebook").click()
        assert download.value.suggested_filename == FIRST.path.name
        ours, theirs = (nbformat.read(path, 4) for path in (FIRST.path, download.value.path()))
    assert ours.cells == theirs.cells and ours.metadata == theirs.metadata
    assert sorted(path.stem for path in (site / "notebooks").iterdir()) == NOTEBOOKS


def test_the_front_page_has_a_picture_and_a_way_in(site, page):
    page.goto((site / "index.html").as_uri())
    assert page.locator("article img").evaluate("image => image.naturalWidth && image.alt")
    page.get_by_role("link", name="Start here", exact=True).first.click()
    page.wait_for_url(f"**/{NOTEBOOKS[0]}.html")


def test_the_front_page_leads_to_every_discrepancy(site, page):
    page.goto((site / "index.html").as_uri())
    page.get_by_role("link", name="the list of discrepancies").click()
    page.wait_for_url("**/00_start_here.html#what-differs")
    differing = [claim for claim in ledger.claims() if claim.verdict == ledger.DIFFERS]
    assert page.locator("#what-differs tbody tr:visible").count() == len(differing)


def test_the_front_page_marks_the_lessons_beyond_the_papers(site, page):
    page.goto((site / "index.html").as_uri())
    part = page.locator("article .toctree-wrapper", has_text="Beyond the papers")
    links = part.locator("a").evaluate_all("links => links.map(a => a.getAttribute('href'))")
    assert links == [f"{x.notebook}.html" for x in course.catalogue()[1:] if not x.source]


def test_search_finds_the_lesson(site, page):
    page.goto((site / "index.html").as_uri())
    page.get_by_placeholder("Search").fill("shakedown")
    page.keyboard.press("Enter")
    page.locator("#search-results a[href*='05_konishi']").first.wait_for()
    assert page.locator("#search-results a[href*='01_ikeda']").count() == 0


def test_a_page_that_is_not_the_books_is_kept(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    assert main(["book", "--out", str(tmp_path)]) == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    assert "index.html was not written by this command" in capsys.readouterr().err


def test_the_files_of_the_pyodide_folder_go_into_the_site(tmp_path, monkeypatch, pyodide):
    """Sphinx is replaced by what it does with static files, which is to copy them."""

    def copy_static_files(command, cwd):
        source, built = map(Path, command[-2:])
        shutil.copytree(source / "static", built / "_static")
        for page in source.glob("*.ipynb"):
            (built / f"{page.stem}.html").touch()

    monkeypatch.setattr("subprocess.call", copy_static_files)
    assert main(["book", "--out", str(tmp_path), "--pyodide", str(pyodide)]) == 0
    for name, content in runtime.static_files(runtime.read_pyodide(pyodide)).items():
        assert (tmp_path / "_static" / name).read_bytes() == content, name
    assert "address" not in (tmp_path / "_static/manifest.js").read_text()
