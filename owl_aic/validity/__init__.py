"""The search of small A-Boxes for evidence that a rule is not valid. It can refute validity, and never prove it."""

from owl_aic.validity.linting import Linter
from owl_aic.validity.results import Bound, Counterexample, Failure, Verdict
from owl_aic.validity.trials import Reads, Setting

__all__ = ["Bound", "Counterexample", "Failure", "Linter", "Reads", "Setting", "Verdict"]
