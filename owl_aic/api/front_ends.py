"""For programs that put an interface of their own on owl_aic, as the command line does. It is quick to import."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from owl_aic.model.limits import Listener, as_last_resort, listening, on_one_clock
from owl_aic.model.spelling import Spelling, spelling_with


@contextmanager
def front_end(
    *,
    progress: Listener | None = None,
    spelling: Spelling | None = None,
    one_clock: bool = False,
    stuck: Callable[[Exception], None] | None = None,
) -> Iterator[None]:
    """Hear how the calls in a `with` block are getting on, and have their messages use your names for options.

    Args:
        progress: Called with the stage, the number of things done, and their total or None.
        spelling: From an option's name and its value, or None for any value, to what your user would type.
        one_clock: Count `timeout` from the start of the block, so that checking, explaining and writing share it.
        stuck: Called from another thread, with the time limit's error, if native code runs on past the limit.
            Ending the process is then the only way to stop it.

    Yields:
        Nothing. The block's calls are affected in this thread, and in the workers of `check_many`.

    Example:
        >>> stages = []
        >>> with owl_aic.front_end(progress=lambda stage, done, total: stages.append(stage)):
        ...     report = owl_aic.check("ontologies/pets.ttl")
        >>> stages[0]
        'reading'
    """
    with ExitStack() as stack:
        if progress:
            stack.enter_context(listening(progress))
        if spelling:
            stack.enter_context(spelling_with(spelling))
        if one_clock:
            stack.enter_context(on_one_clock())
        if stuck:
            stack.enter_context(as_last_resort(stuck))
        yield


def warm_up() -> None:
    """Start Java in the background, so that the first call need not wait for it. Calling this is never necessary.

    Example:
        >>> owl_aic.warm_up()
    """
    from owl_aic.contexts.ontology import reasoner

    reasoner.start()
