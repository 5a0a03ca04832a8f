"""The contexts of a multi-context system: what each believes, given its facts."""
