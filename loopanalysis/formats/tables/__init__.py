"""A matrix or an edge list, in CSV, TSV, columns of text or a workbook."""
