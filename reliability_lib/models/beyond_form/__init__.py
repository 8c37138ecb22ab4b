"""Lesson 7's two test problems: a portal frame with three mechanisms, and a paraboloid."""
