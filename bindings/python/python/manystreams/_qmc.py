"""Our quasi-random sequences as an engine of SciPy's."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

try:
    from scipy.stats import qmc
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("manystreams.QMCEngine needs SciPy", name=error.name) from error

from ._arguments import one_of, seed_of, whole
from ._streams import Streams

if TYPE_CHECKING:
    from typing import Literal, Self

    from numpy.typing import NDArray

    from ._arguments import Device, Seed


class QMCEngine(qmc.QMCEngine):  # type: ignore[misc]
    """Quasi-random points for whatever takes a `scipy.stats.qmc.QMCEngine`.

    They are the points of ``Streams("sobol:dim=3,scramble=1", seed)`` and its kind. A sequence has
    2**32, and `fast_forward` reaches any of them at once.

    Parameters
    ----------
    d : int
        The number of dimensions.
    sequence : {'sobol', 'halton', 'faure', 'niederreiter'}, optional
        In one dimension, 'halton' is van der Corput's sequence.
    scramble : bool, optional
        Whether the digits are permuted at random, after Owen. If not, the first point is the origin.
    optimization : {None, 'random-cd', 'lloyd'}, optional
        SciPy's improvement of each sample.
    rng : optional
        The seed of the scrambling, or anything else that `default_rng` takes.
    seed : optional
        SciPy's older name for `rng`.
    device : {'auto', 'cpu', 'gpu'}, optional
        As for `default_rng`.

    Examples
    --------
    >>> QMCEngine(2, scramble=False).random(3).tolist()
    [[0.0, 0.0], [0.5, 0.5], [0.75, 0.25]]
    """

    __module__ = "manystreams"
    num_generated: int

    def __init__(
        self,
        d: int,
        sequence: Literal["sobol", "halton", "faure", "niederreiter"] = "sobol",
        *,
        scramble: bool = True,
        optimization: Literal["random-cd", "lloyd"] | None = None,
        rng: Seed | None = None,
        seed: Seed | None = None,
        device: Device = "auto",
    ) -> None:
        if rng is not None and seed is not None:
            raise TypeError("give rng or seed, not both")
        one_of("sequence", sequence, "sobol", "halton", "faure", "niederreiter")
        number = seed_of(seed if rng is None else rng)
        super().__init__(d, optimization=optimization, rng=np.random.default_rng(number))
        name = f"{sequence}:dim={d},scramble={int(bool(scramble))}"
        self._origin = Streams(name, number if scramble else 0, device=device)
        self._points = self._origin.subset(0)
        # `scipy.integrate.qmc_quad` makes more engines of this class from these arguments.
        self._init_quad: dict[str, Any] = {
            "d": d,
            "sequence": sequence,
            "scramble": True,
            "optimization": optimization,
            "device": device,
        }

    def _random(self, n: int = 1, *, workers: int = 1) -> NDArray[np.float64]:
        return self._points.read(whole("n", n)).reshape(n, self.d)

    def reset(self) -> Self:
        """Go back to the first point, and return this engine."""
        super().reset()
        self._points = self._origin.subset(0)
        return self

    def fast_forward(self, n: int) -> Self:
        """Pass over `n` points, and return this engine."""
        self._points.skip(whole("n", n))
        self.num_generated += n
        return self
