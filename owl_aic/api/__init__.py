"""The public functions and their results. The work is done in the packages below."""
