"""Sizes past which a file is refused. Real files are far below them."""

MAX_BYTES = 2 * 1024**3  # after unzipping
MAX_DEPTH = 5_000  # Turtle and RDF/XML, in which Protégé writes some lists one level deeper for each item
MAX_EXPRESSION_DEPTH = 100  # JSON-LD, whose reader recurses
MAX_ENTITIES = 1_000
MAX_ENTITY_LENGTH = 100_000
MAX_ENTITY_GROWTH = 20  # times the file's own length, counting a small file as 1 MB
