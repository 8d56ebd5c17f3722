"""What all kernels share: the arguments they take, use from numba, and their cache."""

import importlib
import os
import pkgutil
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from scbridge import kernels
from scbridge.kernels import (
    fourier_saw,
    lambert_w,
    lambert_w_approx,
    lockhart_fold,
    sine_fold,
    taylor_terms,
    taylor_wave,
    triangle_fold,
)


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float16, np.float32, ">f8"])
def test_any_real_dtype_and_layout(dtype):
    x = np.arange(24).reshape(2, 3, 4).astype(dtype).T[::2]
    folded = sine_fold(x, 2)
    assert folded.dtype == (np.float32 if dtype is np.float32 else np.float64)
    np.testing.assert_allclose(folded, np.sin(2 * x.astype(float)), atol=1e-7)


def test_scalars_give_floats_and_empty_arrays_stay_empty():
    assert type(sine_fold(np.float32(1), np.int8(2))) is float
    assert sine_fold(np.empty((0, 3)), 2).shape == (0, 3)


def test_parameters_broadcast():
    x, gains = np.linspace(-1, 1, 5), np.array([[1], [2], [3]])
    np.testing.assert_allclose(sine_fold(x, gains), np.sin(x * gains), atol=1e-15)
    np.testing.assert_allclose(sine_fold(0.5, gains), np.sin(0.5 * gains))
    with pytest.raises(ValueError, match=r"x \(5,\), gain \(2,\)"):
        sine_fold(x, [1, 2])


@pytest.mark.parametrize("value", ["loud", None, 1j, [1, None]])
def test_what_is_not_a_real_number_is_refused(value):
    with pytest.raises(TypeError, match="gain must be a real number"):
        sine_fold(0.5, value)


def test_a_count_may_be_a_float_that_is_whole():
    assert len(kernels.rpm_wave(0.1, 1, 0.07 * 48000)) == 3360
    assert len(kernels.phase_delay_wave(1e-4, 0)) == 0
    with pytest.raises(ValueError, match="n must be a whole number"):
        kernels.rpm_wave(0.1, 1, 2.5)


def test_users_compiled_functions_get_the_same_samples():
    def everything(x):
        return (
            taylor_wave(x, taylor_terms(x), 3, blend=0.25),
            triangle_fold(3 * x) + triangle_fold(x, threshold=0.2),
            sine_fold(x, 4),
            lockhart_fold(x),
            lambert_w(x),
            lambert_w_approx(x),
            fourier_saw(x, 7),
        )

    compiled = numba.njit(everything)
    for x in (-0.3, 0.5, 0.77, 1234.5):
        assert compiled(x) == everything(x)


def test_users_compiled_functions_may_pass_arrays():
    x = np.linspace(-2, 2, 12).reshape(3, 4)
    assert np.array_equal(numba.njit(lambda x: sine_fold(x, 3))(x), sine_fold(x, 3))


def test_every_loop_releases_the_interpreter_lock():
    found = pkgutil.walk_packages(kernels.__path__, "scbridge.kernels.")
    modules = [importlib.import_module(module.name) for module in found]
    values = [value for module in modules for value in vars(module).values()]
    options = [value.targetoptions for value in values if numba.extending.is_jitted(value)]
    assert len(options) > 20
    assert all(option.get("nogil") or option.get("forceinline") for option in options)


@pytest.fixture
def install(tmp_path):
    """A copy of the package, with a cache of its own."""
    folder = tmp_path / "scbridge" / "kernels"
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(kernels.__file__).parent, folder, ignore=ignored)
    (folder.parent / "__init__.py").touch()
    return folder


def compilations(install, first="", **environment):
    """How often a new process compiles to fold one sample."""
    script = f"""if True:
        {first}
        from scbridge.kernels import folds
        assert not folds._fill_triangle.signatures
        assert folds.triangle_fold(1.5) == 0.5
        print(len(folds._fill_triangle.stats.cache_misses))"""
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-c", script]
    return int(
        subprocess.check_output(command, cwd=install.parents[1], env=inherited | environment)
    )


def test_the_cache_is_used_until_it_is_damaged_or_stale(install):
    assert [compilations(install), compilations(install)] == [1, 0]
    (index,) = install.glob("__pycache__/*.nbi")
    index.write_bytes(b"damaged")
    assert [compilations(install), compilations(install)] == [1, 0]
    os.utime(install / "maths" / "elementary.py")
    assert compilations(install) == 1


def test_kernels_work_with_nowhere_to_cache(install):
    blocked = install / "__pycache__"
    blocked.touch()  # a file in a folder's place stops even root from writing
    assert compilations(install, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == 1


# Each takes a private name away from us, and leaves numba itself working, as a new release would.
@pytest.mark.parametrize(
    ("removal", "still_cached"),
    [
        ("del caching.FunctionCache", False),
        ("sys.modules['numba.core.caching'] = None", False),
        ("del caching.Cache._index_key", False),
        ("del nrt.rtsys", True),
        (
            "load = caching.Cache._load_overload; del caching.Cache._load_overload; "
            "caching.Cache.load_overload = lambda *its: its[2].refresh() or load(*its)",
            True,
        ),
        ("del cpu.CPUTargetOptions", True),
        ("del cpu.CPUTargetOptions.__base__.no_cfunc_wrapper", True),
    ],
    ids=["class", "module", "key", "runtime", "loader", "options", "option"],
)
def test_a_private_name_that_numba_drops_costs_only_time(install, removal, still_cached):
    first = "import sys; from numba.core import caching, ccallback, cpu; "
    first += "from numba.core.runtime import nrt; "
    assert compilations(install, first + removal) == 1
    if still_cached:
        assert compilations(install, first + removal) == 0
