"""OWL axioms read as constraints, and written as rule text.

The reading is that of Tao, Sirin, Bao and McGuinness, "Integrity Constraints in OWL" (AAAI 2010).
"""

from owl_aic.derivation.rule_file import Derived, derive

__all__ = ["Derived", "derive"]
