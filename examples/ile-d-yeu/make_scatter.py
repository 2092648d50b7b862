"""Write scatter.csv from a fit to the wave climate of Île d'Yeu. It is a fit, not a record.

Hs follows a Weibull distribution and, given Hs, Tp follows a log-normal one.
"""

from pathlib import Path

import numpy as np
from scipy import stats

HEIGHTS_M = np.arange(0.5, 6.75, 0.5)
PERIODS_S = np.arange(3.0, 19.5)


def hours_a_year() -> np.ndarray:
    """(heights, periods) hours in each bin, rescaled so that the bins fill the year."""
    height = stats.weibull_min(2.121, scale=2.537)
    of_height = height.cdf(HEIGHTS_M + 0.25) - height.cdf(HEIGHTS_M - 0.25)
    hs = HEIGHTS_M[:, None]
    log_period = stats.norm(0.087 + 1.898 * hs**0.129, 0.006 + 0.277 * np.exp(-0.18 * hs))
    of_period = log_period.cdf(np.log(PERIODS_S + 0.5)) - log_period.cdf(np.log(PERIODS_S - 0.5))
    shares = of_height[:, None] * of_period
    return 8760 * shares / shares.sum()


def table() -> str:
    lines = [
        "# Hours a year. A fit to the wave climate of Île d'Yeu: see make_scatter.py",
        ",".join(["Hs/Tp", *(f"{period:g}" for period in PERIODS_S)]),
    ]
    for height, hours in zip(HEIGHTS_M, hours_a_year().round(2), strict=True):
        lines.append(",".join(f"{number:g}" for number in (height, *hours)))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("scatter.csv").write_text(table(), encoding="utf-8")
