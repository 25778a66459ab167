"""The report as one page of HTML, which loads nothing and lets a reader explore the table of signs."""
