import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import psutil
import pytest

from owl_aic.contexts.ontology.reasoner import process
from owl_aic.model.errors import UndecidedError
from owl_aic.model.limits import TimeLimitError, time_left, time_limit
from tests.contexts.ontology.snippets import facts, load

# Sixteen pigeons in fifteen holes keep a tableau busy for ever.
PIGEONS = " ".join(
    [
        f":Pigeon rdfs:subClassOf [ owl:oneOf ({' '.join(f':hole{n}' for n in range(15))}) ] .",
        *(f":p{n} a :Pigeon ." for n in range(16)),
        *(f":p{one} owl:differentFrom :p{other} ." for one, other in combinations(range(16), 2)),
    ]
)

SCRIPT = """
import os
from tests.contexts.ontology.reasoner.test_process import PIGEONS, load, process, works
assert works()
"""
ENDLESS = SCRIPT + "reasoner, given = load(PIGEONS); print(process.worker_id(), flush=True); reasoner.consistent(given)"


def works(number=0):
    reasoner, given = load(f":A rdfs:subClassOf :B{number} . :a a :A .")
    return reasoner.entails(given, facts(f":a a :B{number}, :C .")) == [True, False]


def run(script, *launcher, **options):
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), **options.pop("env", {})}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*launcher, sys.executable, "-c", script], env=environment, **streams, **options)


def ends(pid):
    for _ in range(400):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


@pytest.fixture
def restart(monkeypatch):
    """Has the next worker start with these environment variables, and the one after the test without."""

    def with_variables(**variables):
        process.stop()
        for variable, value in variables.items():
            monkeypatch.setenv(variable, value)

    yield with_variables
    process.stop()


def test_a_worker_whose_reply_comes_with_the_time_limit_is_not_asked_again(monkeypatch):
    reasoner, _ = load(":a a :A .")
    assert works() and reasoner.clauses()
    receive = process.receive

    def late(pipe):
        reply = receive(pipe)
        time.sleep(max(time_left(), 0) + 0.01)
        return reply

    with monkeypatch.context() as patch, time_limit(1):
        patch.setattr(process, "receive", late)
        assert reasoner.clauses()
    assert process.worker_id() is None
    assert works()


def test_a_time_out_and_a_killed_worker_are_undecided_and_the_next_call_works():
    reasoner, given = load(PIGEONS)
    assert works()
    first = process.worker_id()
    with pytest.raises(TimeLimitError), time_limit(0.3):
        reasoner.consistent(given)
    assert ends(first)
    assert works()
    threading.Timer(0.3, os.kill, (process.worker_id(), signal.SIGKILL)).start()
    with pytest.raises(UndecidedError, match="killed by signal 9"):
        reasoner.consistent(given)
    assert works()


def test_a_full_heap_is_undecided_and_the_next_call_works(restart):
    restart(OWL_AIC_HEAP="24m")
    reasoner, given = load(":a a [ owl:onProperty :p ; owl:minCardinality 100000 ] .")
    with pytest.raises(UndecidedError, match="out of memory"):
        reasoner.consistent(given)
    assert works()


@pytest.mark.parametrize("variable", ["OWL_AIC_JAVA", "OWL_AIC_HEAP"])
def test_a_bad_setting_is_named(restart, variable):
    restart(**{variable: "nonsense"})
    with pytest.raises(UndecidedError, match=variable):
        works()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_the_worker_ends_with_its_parent(how):
    with run(ENDLESS) as parent:
        worker = int(parent.stdout.readline())
        time.sleep(0.3)
        if sys.platform == "linux":
            os.kill(worker, signal.SIGSTOP)  # it must end even if it cannot run
        parent.send_signal(how)
        assert parent.wait() == -how
        assert ends(worker)


def test_a_forked_child_has_its_own_worker_and_nothing_is_written_under_a_memory_cap(tmp_path):
    script = SCRIPT + (
        "first = process.worker_id()\n"
        "if not os.fork(): os._exit(0 if works(1) and process.worker_id() != first else 1)\n"
        "assert os.wait()[1] == 0 and works(2) and process.worker_id() == first\n"
        "import psutil; assert not [m for m in psutil.Process(first).memory_maps() if 'hsperfdata' in m.path]"
    )
    capped = ("sh", "-c", 'ulimit -v 4000000; exec "$@"', "sh")
    with run(script, *capped, cwd=tmp_path, env={"TMPDIR": str(tmp_path)}) as child:
        assert child.communicate() == ("", "")
    assert child.returncode == 0
    assert not list(tmp_path.iterdir())


def test_threads_share_the_worker():
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(works, range(24)))
