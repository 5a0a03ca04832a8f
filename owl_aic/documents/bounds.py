"""Sizes past which a file is refused. Real files are far below them."""

MAX_BYTES = 2 * 1024**3  # after unzipping
MAX_PACKING = 200  # times the length of a gzip file, once it is past LARGE
LARGE = 100_000_000
MAX_DEPTH = 5_000  # Turtle and RDF/XML, in which Protégé writes some lists one level deeper for each item
MAX_EXPRESSION_DEPTH = 100  # JSON-LD, whose reader recurses
MAX_ENTITIES = 1_000
MAX_ENTITY_LENGTH = 100_000
MAX_GROWTH = 20  # what entities, prefixes and bases may add: times the file's own length
SMALL = 1 << 20  # a smaller file counts as this long
LONG_IRI = 1_000  # characters; shorter ones do not count towards MAX_GROWTH
MAX_TERM_DEPTH = 100  # triple terms within triple terms, and JSON-LD terms that are defined by one another
