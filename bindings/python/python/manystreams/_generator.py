"""The methods of NumPy's `Generator`, on keyed arrays. `_generator.pyi` has their exact types.

A distribution's method first offers its arguments to the native fast path, which returns None
unless they are plain, valid numbers. `_laws.draw` then does what NumPy would.
"""

from __future__ import annotations

import builtins
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _choice, _native
from ._arguments import MAX_I64, MAX_U32, device_of, is_single, path_of, seed_of, whole
from ._integers import integers
from ._laws import dirichlet, draw

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike, NDArray

    from ._arguments import Device, Seed, Size

# Calls count from 0 and children from here, so no child's key starts with that of a call.
_FIRST_CHILD = 2**63


def _law(method: str, dtype: DTypeLike) -> str:
    return method + "32" if is_single(method, dtype) else method


def default_rng(seed: Seed | Generator | None = None, *, device: Device = "auto") -> Generator:
    """Make a `Generator`, which has the methods of NumPy's, and values of its own.

    Parameters
    ----------
    seed : optional
        Whatever `numpy.random.default_rng` takes. By default it comes from the operating system.
        One of our `Generator`s is returned as it is, and one of NumPy's gives a seed.
    device : {'auto', 'cpu', 'gpu'}, optional
        Where the values are made, which never changes them. 'gpu' is any adapter, a software
        driver too. 'auto' takes a hardware GPU for a call that it should finish sooner.

    Examples
    --------
    >>> rng = default_rng(42)
    >>> rng.poisson([0.5, 10.0, 1e6], size=(4, 3)).shape
    (4, 3)
    """
    return seed if isinstance(seed, Generator) else Generator(seed, device=device)


class Generator:
    """Random arrays through the methods of `numpy.random.Generator`.

    The names, arguments, broadcasting, dtypes and errors are NumPy's. **The values are not.** They
    are the same on every device and with any number of threads.

    Call k, counted from 0, makes the `Array` of the seed and the key ``(*key, k)``. So its values do
    not depend on the sizes of earlier calls. A call that raises is not counted. Threads can share a
    generator, and a copy or a pickle carries on from the same place.

    Parameters
    ----------
    seed, device
        As for `default_rng`.
    key : int or sequence of ints, optional
        Generators with different keys of one length are independent.
    generator : {'philox4x32', 'threefry4x32', 'lxm32'}, optional
        The algorithm.
    """

    __module__ = "manystreams"
    __slots__ = ("__weakref__", "_keys", "_origin")

    def __init__(
        self,
        seed: Seed | None = None,
        *,
        key: Size = (),
        generator: str = "philox4x32",
        device: Device = "auto",
    ) -> None:
        self.__setstate__((seed_of(seed), path_of(key), generator, device_of(device), 0, 0))

    def __getstate__(self) -> tuple[Any, ...]:
        return (*self._origin, self._keys.calls, self._keys.children)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        *origin, calls, children = state
        self._keys = _native.Keys(_native.Key(*origin), calls, children)
        self._origin = tuple(origin)

    def __repr__(self) -> str:
        seed, key, generator, device = self._origin
        return f"<Generator {generator}, seed {seed}, key {key}, after {self._keys.calls} calls, device {device}>"

    @property
    def seed(self) -> int:
        """The seed, as an integer that repeats these values."""
        return int(self._origin[0])

    @property
    def next_key(self) -> tuple[int, ...]:
        """The key of the `Array` that the next call makes."""
        return (*self._origin[1], self._keys.calls)

    def spawn(self, n_children: int) -> list[Generator]:
        """Make independent generators. They depend on earlier spawns, but not on what was drawn.

        Parameters
        ----------
        n_children : int
            How many.
        """
        count = whole("n_children", n_children, most=MAX_U32)
        seed, key, generator, device = self._origin
        first = _FIRST_CHILD + self._keys.spawn(count)
        return [
            type(self)(seed, key=(*key, child), generator=generator, device=device)
            for child in range(first, first + count)
        ]

    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size | None = None,
        dtype: DTypeLike = np.int64,
        endpoint: bool = False,
    ) -> Any:
        """Draw integers from `low` to before `high`, all equally likely.

        Parameters
        ----------
        low, high : int or array_like
            Without `high`, the range is from 0 to before `low`.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        dtype : dtype, optional
            Any integer type, or `bool`.
        endpoint : bool, optional
            Whether `high` itself may come up.
        """
        if high is None:
            low, high = 0, low
        if dtype is np.int64 and type(high) is int:
            values = self._keys.draw("int64", size, low, high if endpoint else high - 1)
            if values is not None:
                return np.int64(values) if size is None else values
        return integers(self._keys, low, high, size, dtype, endpoint)

    def bytes(self, length: int) -> builtins.bytes:
        """Draw random bytes. They are not for cryptography.

        Parameters
        ----------
        length : int
            How many.
        """
        return self._keys.bytes(whole("length", length, most=MAX_I64))

    def random(
        self,
        size: Size | None = None,
        dtype: DTypeLike = np.float64,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Draw from the uniform distribution on [0, 1).

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the result. By default it is one number.
        dtype : dtype, optional
            `float64` or `float32`.
        out : ndarray, optional
            A contiguous array of that dtype to fill, in place of a new one.
        """
        law = "random" if dtype is np.float64 else _law("random", dtype)
        values = self._keys.draw(law, size, None, None, out)
        return draw(self._keys, law, size, out=out) if values is None else values

    def standard_normal(
        self,
        size: Size | None = None,
        dtype: DTypeLike = np.float64,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Draw from the normal distribution with mean 0 and standard deviation 1.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the result. By default it is one number.
        dtype : dtype, optional
            `float64` or `float32`.
        out : ndarray, optional
            A contiguous array of that dtype to fill, in place of a new one.
        """
        law = "standard_normal" if dtype is np.float64 else _law("standard_normal", dtype)
        values = self._keys.draw(law, size, None, None, out)
        return draw(self._keys, law, size, out=out) if values is None else values

    def standard_exponential(
        self,
        size: Size | None = None,
        dtype: DTypeLike = np.float64,
        method: str = "zig",
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Draw from the exponential distribution with mean 1.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the result. By default it is one number.
        dtype : dtype, optional
            `float64` or `float32`.
        method : str, optional
            'zig' for the ziggurat, or 'inv' for inversion, which `float32` always uses.
        out : ndarray, optional
            A contiguous array of that dtype to fill, in place of a new one.
        """
        law = "standard_exponential" if dtype is np.float64 else _law("standard_exponential", dtype)
        if method != "zig" and law == "standard_exponential":
            law = "inverted_exponential"
        values = self._keys.draw(law, size, None, None, out)
        return draw(self._keys, law, size, out=out) if values is None else values

    def standard_gamma(
        self,
        shape: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike = np.float64,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Draw from the gamma distribution with scale 1.

        Parameters
        ----------
        shape : float or array_like
            At least 0.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        dtype : dtype, optional
            `float64` or `float32`.
        out : ndarray, optional
            A contiguous array of that dtype to fill, in place of a new one.
        """
        law = "standard_gamma" if dtype is np.float64 else _law("standard_gamma", dtype)
        values = self._keys.draw(law, size, shape, None, out)
        return draw(self._keys, law, size, shape, out=out) if values is None else values

    def uniform(self, low: ArrayLike = 0.0, high: ArrayLike = 1.0, size: Size | None = None) -> Any:
        """Draw from the uniform distribution on [low, high). `high` itself never comes up.

        Parameters
        ----------
        low, high : float or array_like
            The ends of the interval, with low <= high.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("uniform", size, low, high)
        return draw(self._keys, "uniform", size, low, high) if values is None else values

    def normal(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size | None = None) -> Any:
        """Draw from the normal distribution.

        Parameters
        ----------
        loc : float or array_like
            The mean.
        scale : float or array_like
            The standard deviation, at least 0.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("normal", size, loc, scale)
        return draw(self._keys, "normal", size, loc, scale) if values is None else values

    def lognormal(
        self, mean: ArrayLike = 0.0, sigma: ArrayLike = 1.0, size: Size | None = None
    ) -> Any:
        """Draw the exponential of a normal value.

        Parameters
        ----------
        mean : float or array_like
            The mean of the normal value.
        sigma : float or array_like
            Its standard deviation, at least 0.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("lognormal", size, mean, sigma)
        return draw(self._keys, "lognormal", size, mean, sigma) if values is None else values

    def exponential(self, scale: ArrayLike = 1.0, size: Size | None = None) -> Any:
        """Draw from the exponential distribution.

        Parameters
        ----------
        scale : float or array_like
            The mean, which is 1 / rate, at least 0.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("exponential", size, scale)
        return draw(self._keys, "exponential", size, scale) if values is None else values

    def gamma(self, shape: ArrayLike, scale: ArrayLike = 1.0, size: Size | None = None) -> Any:
        """Draw from the gamma distribution, whose mean is shape * scale.

        Parameters
        ----------
        shape, scale : float or array_like
            Each at least 0.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("gamma", size, shape, scale)
        return draw(self._keys, "gamma", size, shape, scale) if values is None else values

    def beta(self, a: ArrayLike, b: ArrayLike, size: Size | None = None) -> Any:
        """Draw from the beta distribution, whose mean is a / (a + b).

        Parameters
        ----------
        a, b : float or array_like
            Each above 0.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("beta", size, a, b)
        return draw(self._keys, "beta", size, a, b) if values is None else values

    def chisquare(self, df: ArrayLike, size: Size | None = None) -> Any:
        """Draw from the chi-square distribution.

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("chisquare", size, df)
        return draw(self._keys, "chisquare", size, df) if values is None else values

    def standard_t(self, df: ArrayLike, size: Size | None = None) -> Any:
        """Draw from Student's t distribution.

        Parameters
        ----------
        df : float or array_like
            The degrees of freedom, above 0.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("standard_t", size, df)
        return draw(self._keys, "standard_t", size, df) if values is None else values

    def standard_cauchy(self, size: Size | None = None) -> Any:
        """Draw from the Cauchy distribution with median 0 and scale 1.

        Parameters
        ----------
        size : int or tuple of ints, optional
            The shape of the result. By default it is one number.
        """
        values = self._keys.draw("standard_cauchy", size)
        return draw(self._keys, "standard_cauchy", size) if values is None else values

    def weibull(self, a: ArrayLike, size: Size | None = None) -> Any:
        """Draw from the Weibull distribution with scale 1.

        Parameters
        ----------
        a : float or array_like
            The shape, at least 0.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("weibull", size, a)
        return draw(self._keys, "weibull", size, a) if values is None else values

    def gumbel(self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size | None = None) -> Any:
        """Draw from the Gumbel distribution of maxima.

        Parameters
        ----------
        loc : float or array_like
            The mode.
        scale : float or array_like
            At least 0.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("gumbel", size, loc, scale)
        return draw(self._keys, "gumbel", size, loc, scale) if values is None else values

    def poisson(self, lam: ArrayLike = 1.0, size: Size | None = None) -> Any:
        """Draw `int64` counts from the Poisson distribution.

        Parameters
        ----------
        lam : float or array_like
            The mean, from 0 to about 9.2e18.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("poisson", size, lam)
        return draw(self._keys, "poisson", size, lam) if values is None else values

    def binomial(self, n: ArrayLike, p: ArrayLike, size: Size | None = None) -> Any:
        """Draw the number of successes in n trials, as `int64`.

        Parameters
        ----------
        n : int or array_like
            The number of trials, at least 0.
        p : float or array_like
            The chance of each success, from 0 to 1.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("binomial", size, n, p)
        return draw(self._keys, "binomial", size, n, p) if values is None else values

    def geometric(self, p: ArrayLike, size: Size | None = None) -> Any:
        """Draw the number of trials up to and including the first success, as `int64`.

        Parameters
        ----------
        p : float or array_like
            The chance of each success, above 0 and at most 1.
        size : int or tuple of ints, optional
            The shape of the result. By default it is that of the parameters, or one number.
        """
        values = self._keys.draw("geometric", size, p)
        return draw(self._keys, "geometric", size, p) if values is None else values

    def dirichlet(self, alpha: ArrayLike, size: Size | None = None) -> NDArray[np.float64]:
        """Draw vectors of shares that add up to 1, along a last axis.

        Parameters
        ----------
        alpha : sequence of floats
            A weight for each share, at least 0.
        size : int or tuple of ints, optional
            The shape of the result without its last axis. By default it is one vector.
        """
        return dirichlet(self._keys, alpha, size)

    def choice(
        self,
        a: ArrayLike,
        size: Size | None = None,
        replace: bool = True,
        p: ArrayLike | None = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> Any:
        """Draw a sample from an array, or from ``range(a)``.

        Without `replace` and `p`, a sample costs only its own size, however large `a` is.

        Parameters
        ----------
        a : int or array_like
            The population.
        size : int or tuple of ints, optional
            The shape of the sample. By default it is one member.
        replace : bool, optional
            Whether a member may come up again.
        p : array_like, optional
            The chance of each member. They add up to 1, and by default they are equal.
        axis : int, optional
            The axis along which the members lie.
        shuffle : bool, optional
            Ignored, and here for NumPy's sake. A sample is always in random order.
        """
        return _choice.choice(self._keys, a, size, replace, p, axis)

    def permutation(self, x: ArrayLike, axis: int = 0) -> NDArray[Any]:
        """Make a copy of an array, or ``arange(x)``, in random order.

        Parameters
        ----------
        x : int or array_like
            What to permute.
        axis : int, optional
            The axis whose order changes.
        """
        return _choice.permutation(self._keys, x, axis)

    def shuffle(self, x: Any, axis: int = 0) -> None:
        """Put an array or a list in the order that `permutation` would give, through a copy.

        Parameters
        ----------
        x : ndarray or mutable sequence
            What to shuffle.
        axis : int, optional
            The axis of an array whose order changes.
        """
        _choice.shuffle(self._keys, x, axis)
