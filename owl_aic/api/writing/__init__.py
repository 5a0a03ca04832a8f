"""From a repair to a changed file, object or database, or to a patch."""
