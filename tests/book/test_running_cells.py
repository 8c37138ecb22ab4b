"""The runner of the book's cells, in native Python."""

import json

import pytest

from reliability_lib.book import _cells, _outputs, _shown
from reliability_lib.book._names import Names
from reliability_lib.course import parameters
from reliability_lib.lessons.ikeda import explorers
from reliability_lib.teaching.text import rich

IMPORTS = """from reliability_lib.lessons.ikeda import exercises, explorers
from reliability_lib.teaching import page"""


@pytest.fixture(autouse=True)
def fresh(monkeypatch):
    monkeypatch.setattr(_cells, "names", Names(display=_outputs.display))
    monkeypatch.setattr(parameters, "chosen", {})
    run(IMPORTS, place=0)


def run(source, place=6, scratch=False):
    return json.loads(_cells.run("7", source, place, scratch=scratch))


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("print('a'); print('b')\n1 + 1", "a\nb\n2\n"),
        ("import warnings; warnings.warn('odd')\n3;", "UserWarning: odd\n"),
        ("import numpy as np\nnp.sqrt(4), np.int64(3)", "(2.0, 3)\n"),
        ("'<b>'", "'<b>'\n"),
        ("page.publish('<img src=x>', 'plain')", "plain\n"),
        ("page.display({'text/html': '<i>', 'text/plain': 'plain'}, raw=True)", "plain\n"),
        ("class A:\n  _repr_html_ = __repr__ = lambda _: '<i>'\ndisplay(A())", "<i>\n"),
    ],
)
def test_what_the_reader_makes_is_text(source, text):
    assert run(source) == [["text", text]]


def test_what_the_library_makes_is_markup_in_which_the_readers_words_are_escaped():
    outputs = run(
        "page.say('<i>'); page.table(['<i>'], [['<i>']])\nexercises.the_wall.check('<i>')"
    )
    assert [kind for kind, _ in outputs] == ["html"] * 3
    assert all("&lt;i&gt;" in markup and "<i>" not in markup for _, markup in outputs)


@pytest.mark.parametrize(
    ("source", "ending"),
    [
        ("assert 1 > 2, 'no'", "AssertionError: no"),
        ("raise SystemExit(3)", "SystemExit: 3"),
        ("input()", "EOFError: EOF when reading a line"),
        ("1 +", "SyntaxError: invalid syntax"),
        ("def f(): f()\nf()", "RecursionError: maximum recursion depth exceeded"),
        ("page.record(x=float('nan'))", "ValueError: x must be a finite number or None, not nan"),
    ],
)
def test_an_error_names_its_cell_and_none_of_the_librarys_files(source, ending):
    ((kind, text),) = (output for output in run(source) if output[1])
    assert kind == "error" and text.rstrip().endswith(ending)
    assert "Cell 7, line 1" in text and ".py" not in text


@pytest.mark.parametrize("show", ["print('x' * 99)", "page.say('x')"])
def test_endless_output_is_cut_and_a_later_error_still_shows(show):
    *outputs, cut, error = run(f"for _ in range(5000): {show}\n1 / 0")
    assert len(json.dumps(outputs)) < 60_000 and "left out" in cut[1] and error[0] == "error"


def test_a_scratch_cell_reads_the_lessons_names_and_cannot_change_them():
    run("load, table = 3, {'Q': 1}", place=1)
    run("load = 'of a cell below'", place=7)
    assert run("def twice(): return 2 * load\ntwice()", scratch=True) == [["text", "6\n"]]
    assert _cells.names.needs("twice()", "load = 3")
    assert run("load = table['Q'] = 5\ntwice()", scratch=True) == [["text", "10\n"]]
    assert run("load, table") == [["text", "(3, {'Q': 1})\n"]]


def test_a_cell_that_is_run_again_starts_from_what_the_cells_above_left():
    run("import numpy as np\nrng, factor, loads = np.random.default_rng(0), 1.5, [1]", place=1)
    source = "loads.append(2)\nfactor, loads, rng.random()"
    first = run(source)
    assert run(f"factor = typo = 1.8\n{source}") != first == run(source)
    assert "NameError" in run("typo")[-1][1]


@pytest.mark.parametrize(
    ("source", "needed"),
    [
        ("size(2)", True),
        ("[x * load for x in (1, 2)]", True),
        ("load = 2\nload", False),
        ("load = load + 2", True),
        ("load *= 2", True),
        ("for load in (1, 2): print(load)", False),
        ("typo(", False),
        ("sqrt(2)", False),
    ],
)
def test_a_scratch_cell_waits_for_the_lesson_only_if_it_uses_it(source, needed):
    assert _cells.names.needs(source, "load = 3", "def size(x): pass") is needed


def test_an_explorer_starts_between_its_stops_and_is_let_go_when_its_cell_runs_again():
    explorer = explorers.ALL[1]
    place, slider = next((i, x) for i, x in enumerate(explorer.controls) if x.name == "v_L")
    ((kind, form),) = run("explorers.ALL[1].show(v_L=0.3125)")
    key = form.split('data-shown="')[1].split('"')[0]
    positions = [control.stops.index(control.default) for control in explorer.controls]
    positions[place] = sum(stop < 0.3125 for stop in slider.stops)
    assert kind == "explorer" and f'value="{positions[place]}" data-readouts' in form
    assert _shown.frame(key, positions, stacked=False)[0] == rich(explorer.still(v_L=0.3125)[1])
    run("pass")
    with pytest.raises(LookupError, match="Run its cell once more"):
        _shown.frame(key, positions, stacked=False)
