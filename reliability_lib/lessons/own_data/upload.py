"""Lesson 6's upload buttons. They start from the notebook's parameters."""

from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from ...batch_protocol import WIDGET_VIEW
from ...own_data import Sample, Study
from ...teaching import page
from . import samples

_LOOK: dict[str, Any] = {"style": {"description_width": "initial"}}
_FALLBACK = "(Run the notebook to get buttons here that upload your own strengths and loads.)"


class Chooser:
    """Where the two samples come from: an upload if there is one, or else the parameters."""

    def __init__(
        self,
        files: tuple[str, str] = ("", ""),
        columns: tuple[str, str] = ("", ""),
        load_kind: str = "auto",
        encoding: str = "",
        decimal: str = "auto",
    ) -> None:
        self._files = dict(zip(("strength", "load"), files, strict=True))
        self._format = encoding, decimal
        self.buttons = {
            side: widgets.FileUpload(description=f"Upload {side}s", layout={"width": "200px"})
            for side in self._files
        }
        self.columns = {
            side: widgets.Text(column, description="Column", continuous_update=False, **_LOOK)
            for side, column in zip(self._files, columns, strict=True)
        }
        labels = ("loads, unless they are the sample", "loads", "wind speeds: square them")
        kinds = list(zip(labels, samples.LOAD_KINDS, strict=True))
        self.kind = widgets.Dropdown(
            options=kinds, value=load_kind, description="They are", **_LOOK
        )
        self.status = widgets.HTML()
        for control in (*self.buttons.values(), *self.columns.values(), self.kind):
            control.observe(self._report, "value")

    def _sample(self, side: str) -> Sample:
        options = self.columns[side].value, self.kind.value, *self._format
        if not self.buttons[side].value:
            return samples.read(side, self._files[side], *options)
        upload = self.buttons[side].value[0]
        with TemporaryDirectory() as folder:
            path = Path(folder, PureWindowsPath(upload["name"]).name)
            path.write_bytes(upload["content"])
            return samples.read(side, path, *options)

    def study(self) -> Study:
        """The samples as they are now chosen. A file that cannot be read is an error."""
        return Study(self._sample("strength"), self._sample("load"))

    def _report(self, _change: Any = None) -> None:
        lines, advice = [], "Now select the next cell, and run it and all below it."
        for side in self._files:
            try:
                sample = self._sample(side)
                found = f"{sample.size} values with COV {sample.cov:.3f}, from {sample.source}"
            except (ValueError, OSError) as error:
                found, advice = f"not read: {error}", "Mend that before you go on."
            lines.append(f"{side.capitalize()}s: {found}")
        text = "<br>".join(page.rich(line) for line in [*lines, advice])
        self.status.value = f'<div role="status">{text}</div>'

    def show(self) -> None:
        """Display the buttons. Where no kernel runs, a sentence stands in their place."""
        rows = [[self.buttons[side], self.columns[side]] for side in self._files]
        rows[1].append(self.kind)
        lines = [widgets.HBox(row, layout={"flex_flow": "row wrap"}) for row in rows]
        box = widgets.VBox([*lines, self.status])
        view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
        display({"text/plain": _FALLBACK, WIDGET_VIEW: view}, raw=True)
