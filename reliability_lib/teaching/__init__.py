"""What every lesson presents itself with: style, page output, explorers and exercises."""
