"""What takes the place of `upload.py` in the book, which has neither widgets nor a user's files."""

from dataclasses import KW_ONLY, dataclass

from ...models.own_data import Study
from ...teaching import page
from . import inputs

_Pair = tuple[str, str]  # for the strength, and then for the load


@dataclass
class Chooser:
    """The two samples that the parameters name. `upload.Chooser` explains the arguments."""

    files: _Pair = ("", "")
    columns: _Pair = ("", "")
    load_kind: str = "auto"
    encoding: str = ""
    decimal: str = "auto"
    _: KW_ONLY
    previous: object = None
    missing: _Pair = ("", "")
    load_rows: str = "years"
    accept: str = ""
    sheets: _Pair = ("", "")
    where: _Pair = ("", "")

    def readings(self) -> tuple[inputs.Reading, ...]:
        return tuple(
            inputs.look(
                side,
                *(self.files[i], self.columns[i], self.load_kind, self.encoding, self.decimal),
                missing=self.missing[i],
                rows=self.load_rows,
                accept=self.accept,
                sheet=self.sheets[i],
                where=self.where[i],
            )
            for i, side in enumerate(("strength", "load"))
        )

    def study(self) -> Study:
        return Study(*(one.sample() for one in self.readings()))

    def show(self) -> None:
        page.say("The book cannot open the files on your computer. That needs the notebook.")
