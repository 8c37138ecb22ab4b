"""What each lesson shows: its figures, tables, explorers and exercises, and its claims.

Each package here declares one lesson, as `LESSON`, and `course.catalogue` finds it there. A
declaration loads no plotting, since the other modules are imported only when they are used.
"""
