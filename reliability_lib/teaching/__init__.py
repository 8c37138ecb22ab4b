"""The presentation that all lessons share: style, page output, explorers and exercises."""
