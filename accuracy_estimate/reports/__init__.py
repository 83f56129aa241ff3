"""Results as text, CSV, workbooks, figures and web pages. Nothing is estimated here."""
