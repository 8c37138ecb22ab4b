"""Which exercise each cell of a table of answers is for.

A column is the one that the lecturer names, or else has the exercise's title in its heading, or
else its number. But a quiz may shuffle its questions. A column whose cells name exercises is a
column of labels, and in each row it outranks the position of the answer that it stands beside.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from ..files.cells import Row, name_key
from ._titles import ALONE, QUESTION, Titles, numbering

_ANSWER = re.compile(
    r"response|answer|réponse|antwort|antwoord|respuesta|risposta|resposta|ответ|解答|回答|答案"
)
# The scores, comments and model answers that platforms put beside each answer.
_BESIDE = re.compile(
    r"\[(score|feedback|スコア|フィードバック)\]$|^(points|feedback|点数|フィードバック) - "
    r"|^((possible|auto|manual) )?(points|score|mark|grade|right answer|question id)\W*\d*$"
)
_SCORE = re.compile(r"(\d|10)([.,][05]0*)?")
_FIGURES = re.compile(r"(.{0,20}=)?\W{0,3}\d.{0,60}")  # an answer, as against a question's text
UNPLACED = "?"  # stands for the exercise of an answer that has none
_BLANK = ("", "-")  # Moodle writes a dash


class Layout:
    """Where a table's answers are, among the columns that have `headings`.

    `exercises` has the exercise of each column that has one. `labels` has, for a column of answers,
    the column that labels it. The `spare` columns are numbered beyond the last exercise.
    """

    def __init__(
        self, headings: Mapping[int, str], rows: list[Row], titles: Titles, choices: Sequence[str]
    ) -> None:
        self._headings, self._titles = headings, titles
        self._cells = {i: [row[i] for row in rows if row[i] not in _BLANK] for i in headings}
        self.exercises: dict[int, str] = {}
        self.labels: dict[int, int] = {}
        self.spare: list[int] = []
        for choice in choices:
            self._choose(choice)
        free = [i for i in headings if i not in self.exercises]
        free = [i for i in free if not _BESIDE.search(name_key(headings[i]))]
        labels = [i for i in free if self._has_labels(i)]
        titled = [i for i in free if i not in labels and titles.named(headings[i])]
        free = [i for i in free if i not in labels + titled]
        chosen, numbered = list(self.exercises), self._numbered(free)
        if 2 * len(numbered) > len(titles.names):  # so "Comments: The wall" is not the answer
            titled = [i for i in titled if (x := titles.ranked(headings[i])) and x.rank <= ALONE]
        self._by_title(titled)
        if not any(map(self._is_misnumbered, self.exercises)):
            self._by_number(numbered)
        self._by_title([i for i in free if i not in self.exercises])
        # Titles tell more than numbers do, so they come last and prevail.
        for label in sorted(labels, key=lambda i: any(map(titles.named, self._cells[i]))):
            self._pair(label, free + chosen)
        self.spare = [i for i in self.spare if i not in self.labels and not (titled or chosen)]
        self.places = sorted(self.exercises | self.labels)

    def _choose(self, choice: str) -> None:
        """Give an exercise the column that the lecturer names, as EXERCISE=HEADING."""
        which, _, heading = (name_key(part) for part in choice.partition("="))
        name = self._titles.numbered(int(which)) if which.isdecimal() else self._titles.named(which)
        if not (name and heading):
            raise ValueError(
                f"--column {choice!r} must be EXERCISE=HEADING, with an exercise's number, its "
                f"title or one of {', '.join(self._titles.names)}"
            )
        keys = {i: name_key(text) for i, text in self._headings.items()}
        found = [i for i in keys if heading == keys[i]] or [i for i in keys if heading in keys[i]]
        if len(found) != 1:
            among = [self._headings[i][:60] for i in found or keys][:20]
            raise ValueError(f"--column {choice!r} must fit just one of the headings {among}")
        if name in self.exercises.values() or found[0] in self.exercises:
            raise ValueError(f"--column {choice!r} repeats an exercise or a heading")
        self.exercises[found[0]] = name

    def _has_labels(self, place: int) -> bool:
        """Whether a column's cells name exercises at least as often as they answer them."""
        labels = answers = 0
        for cell in self._cells[place]:
            if self._titles.divided(cell)[0]:
                answers += 1
            elif self._titles.labelled(cell):
                labels += 1
            else:
                answers += bool(_FIGURES.fullmatch(cell))
        return labels >= max(answers, 1)

    def _likeliest(self, groups: list[list[int]]) -> list[list[int]]:
        """Of several groups of columns, those that hold numbers, and not only scores."""
        tests: list[Callable[[list[str]], bool]] = [
            lambda cells: 2 * sum(bool(_FIGURES.fullmatch(cell)) for cell in cells) > len(cells),
            lambda cells: not all(map(_SCORE.fullmatch, cells)),
        ]
        for test in tests:
            groups = [g for g in groups if test([x for i in g for x in self._cells[i]])] or groups
        return groups

    def _settle(self, exercise: str, rivals: list[int]) -> None:
        """Give the exercise the likeliest of the `rivals`, unless it has a column already."""
        if exercise in self.exercises.values():
            return
        if len(rivals := [i for (i,) in self._likeliest([[i] for i in rivals])]) > 1:
            both = " and ".join(repr(self._headings[i]) for i in rivals[:4])
            raise ValueError(
                f"columns {both} could each be {exercise}: choose with --column {exercise}=HEADING"
            )
        self.exercises[rivals[0]] = exercise

    def _by_title(self, titled: list[int]) -> None:
        rivals = defaultdict(list)
        for i in titled:
            if named := self._titles.ranked(self._headings[i]):
                rivals[named].append(i)
        for named in sorted(rivals):
            self._settle(named.exercise, rivals[named])

    def _is_misnumbered(self, place: int) -> bool:
        """Whether a column's number is not its exercise's, as when a form first asks for a name."""
        word, number = numbering(self._headings[place])
        counts = number and (QUESTION.fullmatch(word) or _ANSWER.fullmatch(word))
        return bool(counts) and self._titles.numbered(number) != self.exercises[place]

    def _numbered(self, free: list[int]) -> dict[int, list[int]]:
        """The likeliest columns for each number. Headings with one word before it are a series."""
        series = defaultdict(list)
        for i in free:
            word, number = numbering(self._headings[i])
            if number:
                series[word].append(i)
        # A word that we do not know must number most of the exercises, unlike "Address 1".
        most = len(self._titles.names) / 2
        words = [word for word in series if QUESTION.fullmatch(word) or len(series[word]) > most]
        likeliest = self._likeliest([series[word] for word in words])
        words = [word for word in words if series[word] in likeliest]
        found: dict[int, list[int]] = {}
        for tier in (filter(_ANSWER.fullmatch, series), filter(QUESTION.fullmatch, words), words):
            rivals = defaultdict(list)
            for i in (i for word in tier for i in series[word]):
                rivals[numbering(self._headings[i])[1]].append(i)
            found = rivals | found
        return found

    def _by_number(self, numbered: dict[int, list[int]]) -> None:
        for number, places in numbered.items():
            if exercise := self._titles.numbered(number):
                self._settle(exercise, places)
            else:
                self.spare += [i for i in places if self._cells[i]]

    def _pair(self, label: int, free: list[int]) -> None:
        """Find the answers that a column labels: those of its number, or else those next to it."""
        number = numbering(self._headings[label])[1]
        alike = [i for i in free if numbering(self._headings[i])[1] == number]
        near = [i for i in (label + 1, label - 1) if i in alike]
        places = (
            [i for i in alike if number and (i in self.exercises or i in self.spare)]
            or [i for i in near if _ANSWER.search(name_key(self._headings[i]))]
            or [i for i in near if i > label and (i in self.exercises or not self.exercises)]
        )
        if places:
            self.labels[places[0]] = label

    def answers(self, row: Row) -> dict[str, list[str]]:
        """What the row has for each exercise that it answers or leaves blank."""
        named, texts = {}, {}
        for i in self.places:
            inside, texts[i] = self._titles.divided(row[i])
            named[i] = inside or (
                self._titles.labelled(row[self.labels[i]]) if i in self.labels else ""
            )
        # In a row that is shuffled, an answer whose label tells nothing cannot be placed.
        shuffled = any(named[i] not in ("", self.exercises.get(i)) for i in self.labels)
        found: dict[str, list[str]] = {}
        for i in self.places:
            usual = "" if shuffled and i in self.labels else self.exercises.get(i)
            typed = [texts[i]] * (row[i] not in _BLANK)
            if (name := named[i] or usual) or typed:
                found.setdefault(name or UNPLACED, []).extend(typed)
        return found
