import gc
import os

import pytest
from numba import njit
from numba.core.errors import TypingError

from grasptree.common.compiling import NOTICE, compiling_shown
from grasptree.planning.precompile import plan_for_a_box


def kernel_of(module):
    def double(x):
        return 2 * x

    double.__module__ = module
    return njit(double)


def test_each_package_that_is_compiled_is_named_once_on_standard_error(capsys):
    warm, *cold = map(
        kernel_of, ["grasptree.cli.main", "grasptree.common.poses", "grasptree.common.text", "json"]
    )
    warm(1)
    with compiling_shown():
        assert warm(1) == 2 and capsys.readouterr() == ("", "")
        assert [kernel(2) for kernel in cold] == [4, 4, 4]
    out, err = capsys.readouterr()
    assert out == "" and err.splitlines()[0] == NOTICE
    assert [line.split()[-1] for line in err.splitlines()[1:]] == ["common"]


def test_garbage_is_collected_again_even_after_a_kernel_that_does_not_compile():
    with compiling_shown(), pytest.raises(TypingError):
        kernel_of("json")(None)
    assert gc.isenabled()


def test_a_second_core_compiles_ahead_and_is_ended_with_the_first(tmp_path, monkeypatch):
    os.mkfifo(pipe := tmp_path / "pipe")
    script = f"import time\nout = open({str(pipe)!r}, 'w')\nprint('begun', file=out, flush=True)\n"
    (tmp_path / "later_kernels.py").write_text(script + "time.sleep(99)\nprint('ended', file=out)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr("grasptree.common.compiling.thread_count", lambda: 2)
    with compiling_shown(ahead="later_kernels"):
        kernel_of("grasptree.common.poses")(1)
        heard = os.open(pipe, os.O_RDONLY)
        said = os.read(heard, 5)
    assert (said + os.read(heard, 99)).split() == [b"begun"]
    os.close(heard)


def test_the_box_that_is_planned_ahead_goes_through_the_whole_search():
    assert plan_for_a_box().grasps
