"""Dead stems and wood products, against the control values of first-order decay."""

import numpy as np
import pytest

from standcarbon.core.growth import pools


def test_ten_years_of_a_steady_inflow():
    rates = np.array(pools.wood_use(["pl"], "over_bark").rates)
    assert list(pools.remaining(1, rates, 10, 0)) == pytest.approx([9.0720, 8.7334, 2.7952], 1e-4)
    assert pools.remaining(1, rates[0], 10, 35) == pytest.approx(9.0720 / 2, 1e-4)


def test_a_polish_harvest():
    use = pools.wood_use(["pl"], "over_bark")
    inflow = 8.188 * np.array(use.carbon_per_m3)
    assert inflow.sum() == pytest.approx(0.731, abs=5e-4)
    assert pools.remaining(inflow, np.array(use.rates), 10, 0).sum() == pytest.approx(
        5.60, abs=0.01
    )
    under_bark = pools.wood_use(["pl"], "under_bark").carbon_per_m3
    assert under_bark == pytest.approx((0.0244, 0.069, 0.0225))
