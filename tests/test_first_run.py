"""Machines that are not ours: nothing compiled, nowhere to write, or no Unix."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.schedules.samples import ROUND_TRIP
from tests.weeks import ROOT, SMALL, atrah

COLD_KERNELS = """
import gc, types, numba
from atrah.stages.kernels import load_kernels
load_kernels()
def ours(kind):
    found = [each for each in gc.get_objects() if type(each) is kind]
    return [each for each in found if (each.__module__ or "").startswith("atrah")]
def names(code):
    inner = [names(each) for each in code.co_consts if isinstance(each, types.CodeType)]
    return set(code.co_names).union(*inner)
kernels = set(ours(numba.core.registry.CPUDispatcher))
called = set()
for function in set(ours(types.FunctionType)) - {kernel.py_func for kernel in kernels}:
    scope = function.__globals__
    used = names(function.__code__)
    modules = [scope[name] for name in used if isinstance(scope.get(name), types.ModuleType)]
    for namespace in [scope, *map(vars, modules)]:
        called |= {kernel for kernel in kernels for name in used if namespace.get(name) is kernel}
assert len(called) > 10
print(*(kernel.__name__ for kernel in called if not kernel.signatures))
"""
LIKE_WINDOWS = """
import os, sys, warnings
for module in ("resource", "fcntl", "pwd", "grp", "termios", "tty", "pty", "syslog"):
    sys.modules[module] = None
for name in ("fork", "getuid", "geteuid", "sched_getaffinity"):
    delattr(os, name)
for name in ("killpg", "getpgid", "setsid", "chown", "statvfs"):
    delattr(os, name)
import signal, zoneinfo
for name in ("SIGALRM", "SIGKILL", "SIGHUP", "SIGUSR1", "alarm", "setitimer"):
    delattr(signal, name)
zoneinfo.reset_tzpath([])
warnings.filterwarnings("error", category=EncodingWarning, module="atrah")
from atrah.cli import main
main()
"""


@pytest.mark.slow
def test_the_warm_up_reaches_every_kernel_that_python_calls():
    done = subprocess.run(
        [sys.executable, "-c", COLD_KERNELS], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == []


@pytest.mark.slow
def test_a_first_run_with_a_short_limit_and_no_folder_of_its_own_to_write_to(tmp_path):
    """A file in the place of each folder bars even root from it."""
    shutil.copytree(
        ROOT / "src/atrah", tmp_path / "atrah", ignore=shutil.ignore_patterns("__pycache__")
    )
    for package in (tmp_path / "atrah").rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    (tmp_path / "temporary").mkdir()
    env = os.environ | {
        "PYTHONPATH": str(tmp_path),
        "HOME": str(tmp_path / "home"),
        "XDG_CACHE_HOME": str(tmp_path / "home"),
        "TMPDIR": str(tmp_path / "temporary"),
    }
    env.pop("NUMBA_CACHE_DIR", None)

    first = atrah("validate", SMALL[3], env=env)
    assert first.returncode == 0
    assert first.stderr.startswith("Compiling kernels")
    again = atrah("validate", SMALL[3], env=env)
    assert again.returncode == 0
    assert again.stderr == ""

    out = tmp_path / "out"
    solved = atrah("solve", SMALL[3], "--out", out, "--time-limit", 10, "--gap", 0.05, env=env)
    assert solved.returncode == 0
    assert not json.loads((out / "summary.json").read_text())["cut_short"]


@pytest.mark.slow
def test_the_planners_commands_use_nothing_that_windows_lacks(tmp_path):
    (tmp_path / "été.ssim").write_text(ROUND_TRIP, newline="\r\n")
    for command in (
        "import été.ssim --week 2026-01-12 --out week",
        "validate week",
        "solve week --out plan",
        "check week plan/plan.csv",
        "diff plan plan",
        "export plan --like été.ssim --out new.ssim",
    ):
        python = [sys.executable, "-X", "warn_default_encoding", "-c", LIKE_WINDOWS]
        env = os.environ | {"PYTHONIOENCODING": "cp437"}
        done = subprocess.run(
            [*python, *command.split()], cwd=tmp_path, env=env, capture_output=True, check=False
        )
        assert done.returncode == 0, done.stderr
