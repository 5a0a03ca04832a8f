"""Terms, facts, actions, rules and results as plain values. Nothing here does I/O."""
