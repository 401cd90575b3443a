"""The table, the page and the workbook of one plan."""
