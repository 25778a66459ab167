"""The report as LaTeX and as PDF, and its tables and figures as fragments for a manuscript."""
