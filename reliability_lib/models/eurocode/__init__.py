"""Lesson 8: the reliability of the Eurocode's design situations."""

from .situations import LIFE, VARIABLES, Factor, Load, Mode, Situation, Situations

__all__ = ["Factor", "LIFE", "Load", "Mode", "Situation", "Situations", "VARIABLES"]
