"""Renderers. They take the plain values of `views`, and know nothing of files, reasoners or the search."""
