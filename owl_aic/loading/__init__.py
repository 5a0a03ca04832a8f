"""Step one: from what a caller passes to a `Job`, the system and the rules that the search works on."""
