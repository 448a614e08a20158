"""The Excel workbook that is handed in with a report."""
