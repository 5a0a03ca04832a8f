"""A person's decisions: the file that keeps them, and what they mean for one input."""
