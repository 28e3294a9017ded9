"""The search on NumPy and the compiled one: the same plans, and no plan waits for the compiler."""

import os
import random
import subprocess
import sys
from unittest.mock import Mock, patch

import numba
import numpy as np
import pytest

from railpull import InputError, Yard, solve
from railpull._generate.scenarios import cut, draw_order, generate
from railpull._solvers.branch import matrices, speed


def mixed(number, types=20, size=30):
    rng = random.Random(number)
    cars = rng.choices(range(1, types + 1), k=450)
    return Yard.from_types(cut(cars, 15)), draw_order(cars, size, rng)


def in_runs(number):
    tracks, order = generate(instance=number, order_size=100)
    return Yard.from_types(tracks), order


def plan_and_work(case, at):
    with patch.dict(os.environ, RAILPULL_SPEED=at), patch.object(speed, "count") as count:
        return solve(*case), count.call_args_list


@pytest.fixture
def new_process(monkeypatch):
    """A process that has not chosen a speed, with a compiler that is still at work."""
    monkeypatch.delenv(speed.VARIABLE)
    monkeypatch.setattr(speed, "_loader", speed._Loader())
    monkeypatch.setattr(speed, "_WORK_BEFORE_COMPILING", 0)
    compiler = Mock(returncode=None)
    compiler.poll = lambda: compiler.returncode
    monkeypatch.setattr(speed, "_start_compiler", Mock(return_value=compiler))
    return compiler


@pytest.mark.parametrize("case", [*map(mixed, range(6)), *map(in_runs, range(6))])
def test_both_speeds_take_the_same_pivots_to_the_same_plan(case):
    plan, work = plan_and_work(case, "numpy")
    assert (plan, work) == plan_and_work(case, "compiled")
    assert (plan.method, plan.status) == ("branch", "optimal")


@pytest.mark.parametrize("shape", [(3, 2), (30, 30), (40, 700)])
def test_sums_agree_to_the_last_bit(shape):
    speed.compiled_kernel()
    rng = np.random.default_rng(0)
    weights, matrix = rng.normal(size=shape[0]), rng.normal(size=shape)
    weighted_sum, squared_norms = matrices.weighted_sum, matrices.squared_norms

    def sums(weights, matrix):
        return weighted_sum(weights, matrix), squared_norms(matrix)

    assert np.array_equal(sums(weights, matrix), numba.njit(sums)(weights, matrix))


def test_plans_go_on_while_the_compiler_works_and_change_over_when_it_is_done(new_process):
    before = solve(*mixed(0))
    assert speed.kernel(60) == speed.ON_NUMPY
    speed._start_compiler.assert_called_once()
    new_process.returncode = 0
    assert speed.kernel(0.5) == speed.ON_NUMPY  # loading could break so short a time limit
    assert solve(*mixed(0)) == before
    assert speed.kernel(60) == speed.compiled_kernel()


def test_if_the_compiler_fails_plans_stay_on_numpy_with_one_warning(new_process, caplog):
    new_process.returncode = 1
    assert solve(*mixed(0)).status == "optimal"
    assert speed.kernel(60) == speed.ON_NUMPY
    (warning,) = caplog.messages
    assert "the compiler ended with code 1" in warning


def test_if_numba_cannot_be_loaded_plans_stay_on_numpy_with_one_warning(tmp_path):
    (tmp_path / "numba.py").write_text("raise OSError('no LLVM')")
    code = (
        f"import sys, railpull; sys.path.insert(0, {str(tmp_path)!r})\n"
        "for _ in range(2):\n"
        "    print(railpull.solve(railpull.Yard.from_types([[1]]), {1: 1}, method='branch').cost)"
    )
    env = {**os.environ, speed.VARIABLE: "compiled"}
    said = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert said.stdout.split() == ["1", "1"]
    (warning,) = said.stderr.splitlines()
    assert "not available (no LLVM)" in warning


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda data: data[:50], lambda data: data + b"unnoticed"])
def test_a_damaged_cache_is_filled_again(tmp_path, monkeypatch, suffix, damage):
    from railpull._solvers.branch import compiled

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def double(number):
        return 2 * number

    def is_loaded_from_the_cache():
        function = compiled._compiled_for(double, 1)
        assert function(21) == 42
        return bool(function.stats.cache_hits)

    assert [is_loaded_from_the_cache(), is_loaded_from_the_cache()] == [False, True]
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [is_loaded_from_the_cache(), is_loaded_from_the_cache()] == [False, True]


def test_without_numba_no_compiler_starts():
    with patch.object(speed, "find_spec", return_value=None):
        assert speed._start_compiler() is None


def test_the_compiler_process_ends_well():
    speed.compiled_kernel()
    assert speed._start_compiler().wait(600) == 0


def test_the_compiled_search_releases_the_gil():
    assert all(function.targetoptions["nogil"] for function in speed.compiled_kernel())


def test_a_usual_plan_neither_loads_numba_nor_starts_a_compiler():
    code = (
        "import sys, railpull, railpull._generate.scenarios as scenarios\n"
        "tracks, order = scenarios.generate('random', order_size=60)\n"
        "print(railpull.solve(railpull.Yard.from_types(tracks), order).method)\n"
        "print('numba' in sys.modules, railpull._solvers.branch.speed._loader.compiler)"
    )
    env = {name: value for name, value in os.environ.items() if name != speed.VARIABLE}
    said = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, text=True)
    assert said.stdout.split() == ["branch", "False", "None"], said.stderr


def test_an_unknown_speed_is_refused():
    with patch.dict(os.environ, RAILPULL_SPEED="warp"), pytest.raises(InputError, match="numpy or"):
        solve(*mixed(0))
