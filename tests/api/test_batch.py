import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import psutil
import pytest

import owl_aic
from owl_aic.api.report import failed
from owl_aic.batches.running import local_executor, run_each
from owl_aic.cli.scheduler import DaskExecutor

PREFIXES = "PREFIX : <http://example.org/>\nPREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n"
RULE = "rule homeless  T:Pet(?x), not livesWith(?x, ?owner)"


@pytest.fixture
def files(tmp_path, monkeypatch):
    """The file n.ttl has n violations, which only the schema shows."""
    monkeypatch.chdir(tmp_path)
    Path("schema.ttl").write_text(PREFIXES + ":Cat rdfs:subClassOf :Pet .")
    Path("rules.aic").write_text(f"{PREFIXES}{RULE} .")
    for number in range(6):
        strays = "".join(f":stray{each} a :Cat .\n" for each in range(number))
        Path(f"{number}.ttl").write_text(f"{PREFIXES}:tom a :Cat ; :livesWith :ann .\n{strays}")
    return [f"{number}.ttl" for number in range(6)]


def run(files, executor, prepare):
    def work(path):
        prepare(report := owl_aic.check(path, "rules.aic", schema="schema.ttl"))
        return report

    found = sorted(run_each(work, files, executor, timeout=300))
    return [failed(files[index], each) if isinstance(each, owl_aic.Error) else each for index, each in found]


def counts(reports):
    return [report.error or len(report.violations) for report in reports]


def killing_the_worker_once(path):
    def prepare(report):
        if report.path == path and not os.path.exists("killed"):
            Path("killed").touch()
            os.kill(os.getppid(), signal.SIGKILL)
            time.sleep(60)

    return prepare


def test_a_folder_gives_what_checking_each_file_does(files):
    Path("broken.ttl").write_text(PREFIXES + ":tom a .")
    *reports, broken, missing = owl_aic.check_many([".", "missing.ttl"], "rules.aic", schema="schema.ttl", jobs=2)
    alone = [owl_aic.check(f"./{file}", "rules.aic", schema="schema.ttl") for file in files]
    assert [report.to_dict() for report in reports] == [report.to_dict() for report in alone]
    assert counts(reports) == [0, 1, 2, 3, 4, 5]
    assert "./1.ttl:4" in str(reports[1])
    assert (broken.status, missing.status) == ("error", "error")
    assert broken.error.startswith("./broken.ttl:3")


def test_parsed_rules_and_local_functions_reach_the_workers(files):
    def adopt(ontology, pet):
        return owl_aic.Change()

    rules = owl_aic.parse_rules(f"{PREFIXES}{RULE} => adopt(?x) .")
    with ThreadPoolExecutor(1) as executor:
        reports = owl_aic.check_many(files, rules, executor=executor, schema=iter(["schema.ttl"]), operations=[adopt])
        assert executor.submit(abs, -1).result() == 1
    assert counts(reports) == [0, 1, 2, 3, 4, 5]


def test_a_worker_keeps_its_java_from_file_to_file(files):
    def note_processes(report):
        report.warnings.append(str([os.getpid(), *(child.pid for child in psutil.Process().children())]))

    with local_executor(1) as executor:
        [seen] = {report.warnings[-1] for report in run(files, executor, note_processes)}
    assert seen.count(",") == 1


def test_a_crash_and_a_bug_each_cost_one_result(files):
    def misbehave(report):
        print("noise on the pipe that carries the results")
        if report.path == "1.ttl":
            os.kill(os.getpid(), signal.SIGKILL)
        if report.path == "3.ttl":
            raise KeyError("oops")

    with local_executor(1) as executor:
        reports = run(files[1:4], executor, misbehave)
    assert [report.status for report in reports] == ["undecided", "violated", "error"]
    assert "killed by signal 9" in reports[0].error
    assert "KeyError" in reports[2].error


def test_a_hang_costs_one_result(files):
    os.mkfifo("stuck.ttl")
    stuck, missing = owl_aic.check_many(["stuck.ttl", "missing.ttl"], jobs=1, timeout=0.5)
    assert stuck.status == "undecided"
    assert "time limit" in stuck.error
    assert "missing.ttl" in missing.error


def test_a_broken_process_pool_loses_no_result(files):
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as executor:
        assert counts(run(files[:3], executor, killing_the_worker_once("1.ttl"))) == [0, 1, 2]
    assert os.path.exists("killed")


def test_stopping_early_leaves_no_process(files):
    os.mkfifo("stuck.ttl")
    before = set(psutil.Process().children(recursive=True))
    paths = ["stuck.ttl", "missing.ttl", *["stuck.ttl"] * 5]
    with local_executor(2) as executor, closing(run_each(owl_aic.check, paths, executor, timeout=300)) as results:
        assert next(results)[0] == 1
        started = set(psutil.Process().children(recursive=True)) - before
    _, left = psutil.wait_procs(started, timeout=30)
    assert len(started) >= 2
    assert [process for process in left if process.status() != psutil.STATUS_ZOMBIE] == []


def test_dask_loses_no_result_with_a_worker(files):
    from distributed import LocalCluster

    loopback = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    settings = {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**settings, scheduler_kwargs={"dashboard": False}) as cluster, ExitStack() as stack:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, *loopback]
        os.mkdir("elsewhere")
        workers = []
        for _ in range(2):
            worker = subprocess.Popen([*command, "--no-nanny", "--nthreads=1", "--local-directory=."], cwd="elsewhere")
            workers.append(stack.enter_context(worker))
            stack.callback(worker.kill)
        cluster.wait_for_workers(2, timeout=120)
        with DaskExecutor(cluster.scheduler_address) as executor:
            reports = run(files, executor, killing_the_worker_once("3.ttl"))
        assert {worker.poll() for worker in workers} == {None, -signal.SIGKILL}
    assert counts(reports) == [0, 1, 2, 3, 4, 5]


def test_dask_is_asked_for_by_name(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(owl_aic.InputError, match=r"owl_aic\[dask\]"):
        DaskExecutor("unused").submit(abs, -1)


def test_bad_arguments_fail_before_any_work(files):
    lock = threading.Lock()
    with pytest.raises(owl_aic.InputError, match="give the path of their file"):
        owl_aic.check_many(files, operations=lambda ontology: lock)
    with pytest.raises(owl_aic.InputError, match="jobs must be a positive number"):
        owl_aic.check_many(files, jobs=0)
    with pytest.raises(owl_aic.InputError, match="not both"), ThreadPoolExecutor() as executor:
        owl_aic.check_many(files, executor=executor, jobs=2)
    Path("rules.aic").write_text("rule broken  Pet(?x .")
    with pytest.raises(owl_aic.RuleError, match=r"rules\.aic:1"):
        owl_aic.check_many(files, "rules.aic")
    with pytest.raises(TypeError, match="unknown option 'shema'"):
        owl_aic.check_many(files, shema="schema.ttl")
