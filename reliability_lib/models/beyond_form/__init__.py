"""Lesson 7's two test problems, whose probabilities of failure can be integrated exactly.

- `portal` is a portal frame with three ways to collapse, which tests methods on a series system.
- `paraboloid` is a curved failure surface, which tests FORM and SORM.
"""
