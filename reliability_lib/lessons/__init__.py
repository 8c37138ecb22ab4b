"""One package a lesson: its figures, explorers, exercises, and the recomputation of its claims."""
