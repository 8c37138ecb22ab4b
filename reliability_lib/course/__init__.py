"""What the workbook consists of: its lessons, their parameters, and the ledger of their claims."""

from .declaration import Lesson, Parameter
from .discovery import catalogue, find

__all__ = ["Lesson", "Parameter", "catalogue", "find"]
