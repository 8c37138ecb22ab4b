"""Lesson 8: the reliability of members that are designed to the Eurocodes.

- `situations` has the members, their design rule and the measures of a code. Its names are here.
- `batch_form` runs FORM and SORM on all the members at once.
- `calibration` finds the partial factors that bring the members closest to a target.
- `load_combination` has reference periods, characteristic loads, and two variable loads together.
"""

from .situations import LIFE, VARIABLES, Factor, Load, Mode, Situation, Situations

__all__ = ["Factor", "LIFE", "Load", "Mode", "Situation", "Situations", "VARIABLES"]
