"""Shows one result to its student: as text, as a page, or for Gradescope or Otter."""
