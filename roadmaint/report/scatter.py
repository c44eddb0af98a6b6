"""The page that shows a model's flows against counts. It has no script."""

import math

from roadmaint.model.fit import GOOD_GEH, Fit
from roadmaint.report.pages import render

_SIDE, _STEPS = 480, 60


def scatter_page(fit: Fit, network: str, counts: str, hours: float) -> str:
    most = max(max(site.count, site.flow) for site in fit.sites)
    power = 10 ** math.floor(math.log10(most / 5))
    step = next(power * size for size in (1, 2, 5, 10) if power * size * 6 >= most)
    top = step * math.ceil(most / step)

    def band(sign: int) -> list[str]:
        """The flows whose GEH is just good."""
        reach, points = GOOD_GEH**2 * hours / 4, []
        for count in (top * (at / _STEPS) ** 2 for at in range(_STEPS + 1)):
            flow = min(max(count + reach + sign * math.sqrt(reach**2 + 4 * reach * count), 0), top)
            points.append(f"{count / top * _SIDE:.1f},{_SIDE - flow / top * _SIDE:.1f}")
        return points

    return render(
        "scatter",
        fit=fit,
        network=network,
        counts=counts,
        side=_SIDE,
        scale=_SIDE / top,
        ticks=[step * at for at in range(round(top / step) + 1)],
        band=" ".join([*band(1), *reversed(band(-1))]),
        good=GOOD_GEH,
    )
