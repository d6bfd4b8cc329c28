- id: closedform
  name: closedform
  description: Check the recurrences, sums and series in LaTeX, Markdown, Typst and notebooks.
  entry: closedform check
  language: python
  files: (?i)\.(tex|ltx|latex|md|markdown|qmd|rmd|typ|ipynb)$
  # The command runs its own workers.
  require_serial: true
