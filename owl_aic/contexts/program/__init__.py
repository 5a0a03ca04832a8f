"""An answer-set program as a context."""
