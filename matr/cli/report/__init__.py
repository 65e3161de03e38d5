"""report.html: one page that needs no other file. docs/report.md describes it."""
