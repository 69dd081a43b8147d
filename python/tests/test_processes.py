import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import SKY, ends, evaluate_in_worker, node_of, refused

import gwsur
from gwsur import _connection, _locate

POINTS = np.random.default_rng(3).uniform(30, 50, (12, 5, 2))
MINUTES_OF_WORK = {"mass1": np.full(100_000, 40.0), "mass2": 35}


@pytest.fixture
def own():
    with gwsur.Engine(backend="cpu", threads=1) as engine:
        yield engine


def function_of(engine, data):
    return engine.load("IMRPhenomD").likelihood(data).vectorized(["mass1", "mass2"], SKY)


@pytest.mark.parametrize("method", ["spawn", "fork"])
def test_a_pool_starts_one_engine_a_worker(engine, data, method):
    function, parent = function_of(engine, data), node_of(engine)
    with multiprocessing.get_context(method).Pool(2) as pool:
        values, nodes = zip(*pool.map(evaluate_in_worker, [(function, each) for each in POINTS], 1), strict=True)
    assert_allclose(values, [function(each) for each in POINTS], rtol=1e-12)
    assert len(set(nodes)) <= 2 and parent not in nodes and node_of(engine) == parent
    assert all(ends(node) for node in nodes)


def test_an_inherited_engine_is_the_childs_own(engine, data):
    function, parent = function_of(engine, data), node_of(engine)
    expected = function(POINTS[0])

    def use_and_close():
        assert_array_equal(function(POINTS[0]), expected)
        assert node_of(engine) != parent
        engine.close()

    child = multiprocessing.get_context("fork").Process(target=use_and_close)
    child.start()
    child.join(30)
    assert child.exitcode == 0 and node_of(engine) == parent
    assert_array_equal(function(POINTS[0]), expected)


def test_threads_get_their_own_answers(engine, data):
    function = function_of(engine, data)
    with ThreadPoolExecutor(6) as pool:
        assert_array_equal(list(pool.map(function, [*POINTS] * 10)), [function(each) for each in POINTS] * 10)


def test_an_interrupt_cancels_the_call_and_keeps_the_process(own):
    model, node = own.load("NRSur7dq2"), node_of(own)
    expected = model.radiation({"mass1": 40, "mass2": 30}).energy
    for delay in (0.001, 0.01, 0.5):
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(delay, signal.pthread_kill, [threading.main_thread().ident, signal.SIGINT]).start()
            model.radiation(MINUTES_OF_WORK)
        started = time.monotonic()
        assert_array_equal(model.radiation({"mass1": 40, "mass2": 30}).energy, expected)
        assert time.monotonic() - started < 10
    assert node_of(own) == node


def test_a_death_raises_and_the_next_call_starts_afresh(own, data):
    function, model = function_of(own, data), own.load("NRSur7dq2")
    expected = function(POINTS[0])
    threading.Timer(0.2, os.kill, [node_of(own), signal.SIGKILL]).start()
    with refused("engine-died", "signal 9"):
        model.radiation(MINUTES_OF_WORK)
    assert_array_equal(function(POINTS[0]), expected)


def test_closing_ends_the_process(own):
    model, node = own.load("IMRPhenomD"), node_of(own)
    assert not ends(node, 0.01)
    own.close()
    assert ends(node, 0.01)
    with refused("closed", "closed"):
        model.remnant({"mass1": 30, "mass2": 30})


def test_the_process_lives_as_long_as_its_last_user():
    model = gwsur.Engine(backend="cpu").load("IMRPhenomD")
    gc.collect()
    node = node_of(model)
    del model
    gc.collect()
    assert ends(node)


CLIENT = """
import os, sys, gwsur
model = gwsur.Engine(backend="cpu", threads={threads}).load("NRSur7dq2")
if os.fork() == 0:
    sys.stdin.read()
    os._exit(0)
print(model._link.connection().pid, flush=True)
model.radiation(dict(mass1=[40] * {rows}, mass2=35))
"""


@pytest.mark.parametrize(("threads", "killed"), [(1, True), (2, True), (2, False)])
def test_nothing_outlives_python_even_with_a_forked_child(threads, killed):
    script = CLIENT.format(threads=threads, rows=100_000 if killed else 1)
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as client:
        node = int(client.stdout.readline())
        if killed:
            time.sleep(0.5)
            client.kill()
        assert client.wait(20) == (-signal.SIGKILL if killed else 0)
        assert ends(node)


def test_a_wrong_or_missing_engine_is_named(tmp_path, monkeypatch):
    with refused("configuration", "threads"):
        gwsur.Engine(threads=0)
    with refused("engine-not-found", "npm ci"):
        gwsur.Engine(dist=tmp_path)
    (tmp_path / "cli").mkdir()
    (tmp_path / "cli/main.js").write_text("console.log('Hello, world')")
    with refused("protocol", "not a frame"):
        gwsur.Engine(dist=tmp_path)
    monkeypatch.setattr(_connection, "PROTOCOL", 0)
    with refused("protocol", "speaks protocol .* and this package 0"):
        gwsur.Engine()


def test_path_is_the_last_resort(tmp_path, monkeypatch):
    node, entry = _locate.find_command(None)
    monkeypatch.setattr(_locate, "_PACKAGE", tmp_path / "python/gwsur")
    monkeypatch.setenv("PATH", str(tmp_path))
    with refused("engine-not-found", "no `gwsur` on PATH"):
        gwsur.Engine()
    (tmp_path / "gwsur").symlink_to(entry)
    (tmp_path / "node").symlink_to(node)
    with gwsur.Engine(backend="cpu") as engine:
        assert engine.info["backend"] == "cpu"
