"""The figures, explorers and exercises of lesson 6."""
