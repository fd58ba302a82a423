"""A small Otter test of the usual kind. Four copies make the benchmark's yardstick."""

from typing import Any

from otter.test_files import test_case

OK_FORMAT = False
name = "q"


@test_case(points=1)
def test_newton(newton: Any, optimize: Any) -> None:
    assert newton(optimize.rosen_der, optimize.rosen_hess, [-2, 2])[2] == 5
