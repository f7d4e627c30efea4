"""What makes the generated parts of the docs: excerpts, tables, figures and the site."""
