"""The book's parts that need no browser."""

import base64
import hashlib
import io
import json
import re
import subprocess
import sys
import zipfile

import nbformat
import numpy as np
import pytest
from PIL import Image

from reliability_lib import course
from reliability_lib.book import live, narrow, pages, runtime
from reliability_lib.commands.execute import read_notebook
from reliability_lib.teaching import page
from reliability_lib.teaching.explorer import Painter, Slider
from reliability_lib.teaching.text import rich


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A Pyodide of two files."""
    pins = []
    for package, name in (("", "pyodide.js"), ("six", "six.whl")):
        (tmp_path / name).write_text(name)
        digest = hashlib.sha256(name.encode()).hexdigest()
        pins.append(runtime.Pin(package, name, len(name), digest))
    lock = {"info": {"version": runtime.VERSION}, "packages": {"six": {"sha256": digest}}}
    (tmp_path / runtime.LOCK).write_text(json.dumps(lock))
    (tmp_path / "pandas.whl").write_text("not needed")
    monkeypatch.setattr(runtime, "pins", lambda: pins)
    return tmp_path


def manifest(files):
    return json.loads(files["manifest.js"].decode().partition(" = ")[2].rstrip(";\n"))["files"]


def test_only_what_is_needed_is_copied_and_nothing_is_left_to_the_network(folder):
    files = runtime.static_files(runtime.read_pyodide(folder))
    assert [file["name"] for file in manifest(files)] == ["pyodide.js", "six.whl", "workbook.zip"]
    assert not any("address" in file for file in manifest(files))
    script = files["python-from-disk/six.whl.js"].decode()
    assert base64.b64decode(script.split('"')[3]) == files["python/six.whl"] == b"six.whl"


def test_the_plain_book_names_the_pinned_distribution():
    *outside, own = manifest(runtime.static_files({}))
    assert own["name"] == "workbook.zip" and len(outside) == len(runtime.pins())
    for file in outside:
        assert file["address"].endswith(f"/pyodide/v{runtime.VERSION}/full/{file['name']}")
        assert file["integrity"].startswith("sha256-")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        (runtime.LOCK, None, "has no pyodide-lock.json"),
        (runtime.LOCK, "[]", "is not a lock file"),
        (runtime.LOCK, '{"info": {"version": "0.26.0"}, "packages": {}}', "holds Pyodide 0.26.0"),
        ("six.whl", None, "lacks six.whl"),
        ("six.whl", "cut short", "six.whl does not match its SHA-256"),
        ("pyodide.js", "edited", "pyodide.js is not the file of Pyodide"),
    ],
)
def test_a_wrong_pyodide_folder_is_refused_with_the_cause(folder, name, content, cause):
    (folder / name).unlink()
    if content:
        (folder / name).write_text(content)
    with pytest.raises(ValueError, match=cause):
        runtime.read_pyodide(folder)


@pytest.mark.slow
def test_the_library_in_the_book_is_whole_and_needs_no_widgets(tmp_path):
    zipfile.ZipFile(io.BytesIO(runtime.library())).extractall(tmp_path)
    code = """if True:
        import sys
        sys.modules.update(dict.fromkeys(["ipywidgets", "IPython", "nbformat", "openpyxl"]))
        from reliability_lib import course, paths
        from reliability_lib.book import live
        assert all(x.explorers and x.exercises for x in course.catalogue()[1:])
        from reliability_lib.lessons.own_data import upload
        assert upload.Chooser().study().load.size == 33
        print(paths.DATA)"""
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert str(tmp_path.resolve()) in done.stdout, done.stderr


@pytest.mark.parametrize(
    ("slider", "stops"),
    [
        (Slider("x", "", 0.2, 0.1, 0.4, 0.1), (0.1, 0.2, 0.3, 0.4)),
        (Slider("x", "", 0.25, 0.1, 0.35, 0.1), (0.1, 0.2, 0.25, 0.3, 0.35)),
        (Slider("x", "", 3, 1, 5, 2), (1, 3, 5)),
        (Slider("x", "", 30, 1, 1000, 1, log=True), (1.0, 10.0, 30.0, 100.0, 1000.0)),
    ],
)
def test_a_sliders_stops_hold_its_steps_its_ends_and_its_default(slider, stops):
    assert repr(slider.stops) == repr(stops)


def test_play_is_slower_where_there_are_few_steps():
    few, some, many = (Slider("x", "", 1, 1, high, 1).interval for high in (3, 20, 200))
    assert few > some > many > 0


def test_a_stacked_frame_has_the_same_panels_one_above_the_other():
    lesson = course.find(1)
    explorer = lesson.explorers[0]
    wide, tall = Painter(explorer), Painter(explorer, stacked=True)
    top, bottom = (axes.bbox for axes in tall.figure.axes)
    assert top.x0 == bottom.x0 == pytest.approx(wide.figure.axes[0].bbox.x0) and top.y0 > bottom.y1
    assert bottom.size == pytest.approx(wide.figure.axes[1].bbox.size)
    starts = [control.stops.index(control.default) for control in explorer.controls]
    _, pixels, width = live.frame(lesson.name, 0, starts, stacked=True)
    assert width < 600 and np.array_equal(pixels, tall.frame(explorer.settings())[0])


@pytest.mark.slow
def test_nothing_falls_off_a_stacked_stage():
    for explorer in (e for lesson in course.catalogue() for e in lesson.explorers):
        pixels = np.asarray(Painter(explorer, stacked=True).frame(explorer.settings())[0])
        assert pixels.shape[1] <= 610, explorer.title
        assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 255, explorer.title


def test_a_picture_is_cut_only_at_a_gutter_before_a_panel_with_a_scale():
    grey = np.full((100, 1000), 255, np.uint8)
    grey[40:50, 10:480], grey[10:20, 520:990] = 0, 100
    tall = np.asarray(narrow.stacked(Image.fromarray(grey)).convert("L"))
    assert tall.shape == (200, 484) and (tall[:100] == 0).sum() == (tall[100:] == 100).sum() == 4700
    bridge, bare_axis, legend = np.s_[95, 300:700], np.s_[5:95, 525], np.s_[95, [485, 515]]
    for ink in (bridge, bare_axis, legend):
        (marked := grey.copy())[ink] = 0
        assert narrow.stacked(Image.fromarray(marked)) is None


@pytest.mark.parametrize(
    ("tex", "pieces"),
    [
        (r"a = -b + c, \qquad (2)", ["a", "{}= -b", "{}+ c,", "(2)"]),
        (r"P(L &gt; u) \le \frac{a - b}{c}", ["P(L &gt; u)", r"{}\le \frac{a - b}{c}"]),
        (r"\left| a - b \right| = x_{i=1}", [r"\left| a - b \right|", "{}= x_{i=1}"]),
        (r"\begin{aligned} a &amp;= b \end{aligned}", []),
    ],
)
def test_an_equation_breaks_only_outside_its_brackets(tex, pieces):
    page = narrow.wrapping(f'<div class="math notranslate">\n\\[{tex}\\]</div>')
    found = re.findall(r"\\\(\\displaystyle (.*?) \\\)", page)
    assert [piece.strip() for piece in found] == pieces
    assert pieces or tex in page


@pytest.mark.parametrize("release", ["today", "1.1"])
def test_a_saved_explorer_keeps_its_sentence_in_the_book(release, monkeypatch):
    def display(data, metadata=None, raw=True):
        cell.outputs.append(nbformat.v4.new_output("display_data", data, metadata=metadata or {}))

    lesson, cell = course.find(1), nbformat.v4.new_code_cell()
    monkeypatch.setattr(page, "display", display)
    lesson.explorers[1].show(v_L=0.31)
    if release == "1.1":
        del cell.outputs[1].metadata.reliability["sentence"]
    pages.for_reading(lesson, nbformat.v4.new_notebook(cells=[cell]))
    (form,) = (output.data["text/html"] for output in cell.outputs)
    sentence = rich(lesson.explorers[1].still(v_L=0.31)[1])
    assert f'<p role="status">{sentence}</p>' in form and 'data-index="1"' in form


def test_saved_outputs_of_another_explorer_are_refused():
    lesson, other = course.find(1), course.find(2)
    with pytest.raises(ValueError, match="refresh 1"):
        pages.for_reading(lesson, read_notebook(other.path))


@pytest.mark.parametrize("lesson", course.catalogue(), ids=lambda lesson: lesson.name)
def test_a_page_keeps_every_heading_and_asks_nothing_that_only_a_notebook_can_do(lesson):
    def prose():
        return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")

    notebook = read_notebook(lesson.path)
    headings = re.findall(r"(?m)^#.*", prose())
    for cell in notebook.cells:
        cell.get("outputs", []).clear()
    pages.for_reading(lesson, notebook)
    assert re.findall(r"(?m)^#.*", prose()) == headings
    assert re.findall(r"(?i)run\s+(?:all|the)\s+cell|upload|kernel", prose()) == []
