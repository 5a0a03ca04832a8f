import re
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from owl_aic.model import watchdog
from owl_aic.model.limits import (
    TimeLimitError,
    as_last_resort,
    check_time,
    interruptions,
    on_one_clock,
    time_left,
    time_limit,
)


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(watchdog, "GRACE", 0.02)
    monkeypatch.setattr(watchdog, "LAST_RESORT", 0.06)


def spin():
    while True:
        pass


def sleep():
    time.sleep(1000)


def backtrack():
    re.fullmatch(r"(a+)+b", "a" * 100)


def swallow_once():
    with suppress(Exception):
        spin()
    spin()


def limited(work):
    with pytest.raises(TimeLimitError, match=r"limit of 0\.01 s"), time_limit(0.01):
        work()


@pytest.mark.parametrize("work", [spin, sleep, backtrack, swallow_once])
def test_work_that_never_looks_at_the_clock_is_interrupted(work):
    before, handler = interruptions(), signal.getsignal(signal.SIGALRM)
    limited(work)
    assert (interruptions(), signal.getsignal(signal.SIGALRM)) == (before + 1, handler)


def test_another_thread_is_interrupted_too():
    with ThreadPoolExecutor() as pool:
        pool.submit(limited, spin).result()


def test_an_inner_limit_waits_for_a_check_so_that_the_rest_can_go_on():
    before = interruptions()
    with time_limit(1000), time_limit(0.01):
        time.sleep(0.1)
        with pytest.raises(TimeLimitError):
            check_time()
    assert interruptions() == before


def test_work_that_ignores_every_interruption_gets_the_last_resort():
    errors, called = [], threading.Event()
    with as_last_resort(lambda error: (errors.append(error), called.set())), suppress(TimeLimitError), time_limit(0.01):
        while not called.is_set():
            with suppress(TimeLimitError):
                time.sleep(0.05)
    assert "0.01 s" in errors[0].message


def test_calls_on_one_clock_share_their_time():
    with on_one_clock():
        time.sleep(0.6)
        with time_limit(100):
            assert time_left() < 99.95
