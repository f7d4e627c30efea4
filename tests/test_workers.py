"""The pool of worker processes."""

import os
import pickle
import select
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor
from functools import partial

import pytest

from persuasion._system.workers import worker_pool


def test_results_and_errors_come_back_and_what_a_job_prints_does_no_harm():
    with worker_pool(2) as pool:
        assert pool.submit(print, "noise", flush=True).result() is None
        assert list(pool.map(pow, range(6), [2] * 6)) == [0, 1, 4, 9, 16, 25]
        with pytest.raises(ZeroDivisionError, match="In the worker"):
            pool.submit(divmod, 1, 0).result()
        assert pool.submit(bytes, 10**6).result() == bytes(10**6)


def test_the_job_of_a_worker_that_dies_fails_and_so_do_those_behind_it():
    with worker_pool(1) as pool:
        futures = [pool.submit(os._exit, 1), pool.submit(abs, 1)]
        assert [type(future.exception()) for future in futures] == [BrokenExecutor] * 2


def test_leaving_the_block_abandons_the_job_in_hand():
    with worker_pool(1) as pool:
        endless = pool.submit(time.sleep, 10**4)
    assert isinstance(endless.exception(), BrokenExecutor)


def test_a_busy_worker_ends_when_its_parent_is_gone():
    job = pickle.dumps(partial(time.sleep, 10**4))
    serve = [sys.executable, "-c", "from persuasion._system.workers import serve; serve()"]
    assert subprocess.run(serve, input=job, capture_output=True).stderr == b""


HOLDS_THE_LOCK = """
import ctypes, os
libc = ctypes.PyDLL(None)  # Its calls keep the interpreter lock, as GLPK's do.
libc.write(os.open(pipe, os.O_WRONLY), b"!", 1)
libc.sleep(60)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ties a process to its parent")
def test_a_worker_that_holds_the_interpreter_lock_dies_with_a_parent_that_is_killed(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    script = f"""from persuasion._system.workers import worker_pool
with worker_pool(1) as pool:
    pool.submit(exec, {HOLDS_THE_LOCK!r}, {{"pipe": {str(pipe)!r}}}).result()"""
    with subprocess.Popen([sys.executable, "-c", script]) as parent, open(pipe, "rb", 0) as held:
        assert held.read(1) == b"!"
        parent.kill()
        assert select.select([held], [], [], 30)[0]  # The worker's end closes only as it dies.
        assert held.read() == b""
