"""The step after the search: from its results to the views that reports render, with names, lines and reasons."""
