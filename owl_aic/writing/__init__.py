"""The last step: from a repair to a changed file, object or database, or to a patch."""
