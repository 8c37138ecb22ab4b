"""The figures, explorers, exercises, upload buttons and summary of lesson 6."""
