"""The `reliability-workbook` command."""
