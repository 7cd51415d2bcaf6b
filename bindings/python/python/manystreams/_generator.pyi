import builtins
from collections.abc import MutableSequence
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._arguments import Device, Seed, Size

_Reals: TypeAlias = NDArray[np.float64]
_Floats: TypeAlias = NDArray[np.floating[Any]]
_Counts: TypeAlias = NDArray[np.int64]

def default_rng(seed: Seed | Generator | None = None, *, device: Device = "auto") -> Generator: ...

class Generator:
    __slots__ = ("__weakref__", "_keys", "_origin")
    def __init__(
        self,
        seed: Seed | None = None,
        *,
        key: Size = (),
        generator: str = "philox4x32",
        device: Device = "auto",
    ) -> None: ...
    def __getstate__(self) -> tuple[Any, ...]: ...
    def __setstate__(self, state: tuple[Any, ...]) -> None: ...
    @property
    def seed(self) -> int: ...
    @property
    def next_key(self) -> tuple[int, ...]: ...
    def spawn(self, n_children: int) -> list[Generator]: ...
    def bytes(self, length: int) -> builtins.bytes: ...
    @overload
    def integers(
        self,
        low: int,
        high: int | None = None,
        size: None = None,
        dtype: type[np.int64] = ...,
        endpoint: bool = False,
    ) -> np.int64: ...  # type: ignore[overload-overlap]
    @overload
    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size | None = None,
        dtype: type[np.int64] = ...,
        endpoint: bool = False,
    ) -> _Counts: ...
    @overload
    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size | None = None,
        dtype: DTypeLike = ...,
        endpoint: bool = False,
    ) -> Any: ...
    @overload
    def random(self, size: None = None, dtype: DTypeLike = ..., out: None = None) -> float: ...
    @overload
    def random(
        self, size: Size, dtype: type[np.float64] = ..., out: _Reals | None = None
    ) -> _Reals: ...
    @overload
    def random(
        self, size: Size | None = None, dtype: DTypeLike = ..., out: _Floats | None = None
    ) -> _Floats: ...
    @overload
    def standard_normal(
        self, size: None = None, dtype: DTypeLike = ..., out: None = None
    ) -> float: ...
    @overload
    def standard_normal(
        self, size: Size, dtype: type[np.float64] = ..., out: _Reals | None = None
    ) -> _Reals: ...
    @overload
    def standard_normal(
        self, size: Size | None = None, dtype: DTypeLike = ..., out: _Floats | None = None
    ) -> _Floats: ...
    @overload
    def standard_exponential(
        self, size: None = None, dtype: DTypeLike = ..., method: str = "zig", out: None = None
    ) -> float: ...
    @overload
    def standard_exponential(
        self,
        size: Size,
        dtype: type[np.float64] = ...,
        method: str = "zig",
        out: _Reals | None = None,
    ) -> _Reals: ...
    @overload
    def standard_exponential(
        self,
        size: Size | None = None,
        dtype: DTypeLike = ...,
        method: str = "zig",
        out: _Floats | None = None,
    ) -> _Floats: ...
    @overload
    def standard_gamma(
        self, shape: float, size: None = None, dtype: DTypeLike = ..., out: None = None
    ) -> float: ...
    @overload
    def standard_gamma(
        self, shape: ArrayLike, size: Size, dtype: type[np.float64] = ..., out: _Reals | None = None
    ) -> _Reals: ...
    @overload
    def standard_gamma(
        self,
        shape: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike = ...,
        out: _Floats | None = None,
    ) -> Any: ...
    @overload
    def uniform(self, low: float = 0.0, high: float = 1.0, size: None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def uniform(
        self, low: ArrayLike = 0.0, high: ArrayLike = 1.0, size: Size | None = None
    ) -> _Reals: ...
    @overload
    def normal(self, loc: float = 0.0, scale: float = 1.0, size: None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def normal(
        self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size | None = None
    ) -> _Reals: ...
    @overload
    def lognormal(self, mean: float = 0.0, sigma: float = 1.0, size: None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def lognormal(
        self, mean: ArrayLike = 0.0, sigma: ArrayLike = 1.0, size: Size | None = None
    ) -> _Reals: ...
    @overload
    def exponential(self, scale: float = 1.0, size: None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def exponential(self, scale: ArrayLike = 1.0, size: Size | None = None) -> _Reals: ...
    @overload
    def gamma(self, shape: float, scale: float = 1.0, size: None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def gamma(
        self, shape: ArrayLike, scale: ArrayLike = 1.0, size: Size | None = None
    ) -> _Reals: ...
    @overload
    def beta(self, a: float, b: float, size: None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def beta(self, a: ArrayLike, b: ArrayLike, size: Size | None = None) -> _Reals: ...
    @overload
    def chisquare(self, df: float, size: None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def chisquare(self, df: ArrayLike, size: Size | None = None) -> _Reals: ...
    @overload
    def standard_t(self, df: float, size: None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def standard_t(self, df: ArrayLike, size: Size | None = None) -> _Reals: ...
    @overload
    def standard_cauchy(self, size: None = None) -> float: ...
    @overload
    def standard_cauchy(self, size: Size) -> _Reals: ...
    @overload
    def weibull(self, a: float, size: None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def weibull(self, a: ArrayLike, size: Size | None = None) -> _Reals: ...
    @overload
    def gumbel(self, loc: float = 0.0, scale: float = 1.0, size: None = None) -> float: ...  # type: ignore[overload-overlap]
    @overload
    def gumbel(
        self, loc: ArrayLike = 0.0, scale: ArrayLike = 1.0, size: Size | None = None
    ) -> _Reals: ...
    @overload
    def poisson(self, lam: float = 1.0, size: None = None) -> int: ...  # type: ignore[overload-overlap]
    @overload
    def poisson(self, lam: ArrayLike = 1.0, size: Size | None = None) -> _Counts: ...
    @overload
    def binomial(self, n: int, p: float, size: None = None) -> int: ...  # type: ignore[overload-overlap]
    @overload
    def binomial(self, n: ArrayLike, p: ArrayLike, size: Size | None = None) -> _Counts: ...
    @overload
    def geometric(self, p: float, size: None = None) -> int: ...  # type: ignore[overload-overlap]
    @overload
    def geometric(self, p: ArrayLike, size: Size | None = None) -> _Counts: ...
    def dirichlet(self, alpha: ArrayLike, size: Size | None = None) -> _Reals: ...
    @overload
    def choice(
        self,
        a: int,
        size: None = None,
        replace: bool = True,
        p: ArrayLike | None = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> int: ...
    @overload
    def choice(
        self,
        a: ArrayLike,
        size: Size,
        replace: bool = True,
        p: ArrayLike | None = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> NDArray[Any]: ...
    @overload
    def choice(
        self,
        a: ArrayLike,
        size: Size | None = None,
        replace: bool = True,
        p: ArrayLike | None = None,
        axis: int = 0,
        shuffle: bool = True,
    ) -> Any: ...
    @overload
    def permutation(self, x: int, axis: int = 0) -> _Counts: ...
    @overload
    def permutation(self, x: ArrayLike, axis: int = 0) -> NDArray[Any]: ...
    def shuffle(self, x: NDArray[Any] | MutableSequence[Any], axis: int = 0) -> None: ...
