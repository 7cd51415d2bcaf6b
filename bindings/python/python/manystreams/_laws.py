"""NumPy's distributions, for every call that the native fast path declines.

That path takes plain numbers that the library accepts. Here are NumPy's checks, parameters that are
arrays, and the parameters that only NumPy accepts, such as a shape of 0, an infinite scale or NaN.

Some laws use the library's families that take a parameter for each element. The others are made from
standard values by IEEE arithmetic and `portable` functions, so their bits too are the same on every
platform.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _native
from ._arguments import MAX_I64, broadcast_shape, check_out, numbers, shape_of
from ._keys import Call, fixed, per_element, portable

if TYPE_CHECKING:
    from collections.abc import Callable

    from numpy.typing import ArrayLike, NDArray

    from ._arguments import Size

    Key = _native.Key
    Reals = NDArray[np.float64]
    Shape = tuple[int, ...]

# NumPy's limit, which keeps a Poisson value within int64.
MAX_LAM = MAX_I64 - 10 * math.sqrt(MAX_I64)

# The library takes any positive parameters between these, and their products do not overflow.
TINY, HUGE = 1e-150, 1e150

NORMAL, EXPONENTIAL = "normal:bits=64,method=ziggurat", "exponential:bits=64,method=ziggurat"


class Rule(NamedTuple):
    """What NumPy refuses in a parameter, and a range of values that need no special care."""

    least: float
    most: float
    message: str = ""
    refuses: Callable[[Any], Any] | None = None


REAL = Rule(-HUGE, HUGE)
SCALE = Rule(0.0, HUGE, "{0} < 0", lambda x: np.signbit(x) & ~np.isnan(x))
SHAPE = SCALE._replace(least=TINY)
SHAPE32 = SCALE._replace(least=1e-30, most=1e30)
POSITIVE = Rule(TINY, HUGE, "{0} <= 0", lambda x: x <= 0)
COUNT = Rule(0.0, math.inf, "{0} < 0", lambda x: x < 0)
WEIGHT = SHAPE._replace(refuses=COUNT.refuses)
MEAN = Rule(
    0.0, MAX_LAM, "{0} < 0, {0} is too large or NaN", lambda x: ~((x >= 0) & (x <= MAX_LAM))
)
CHANCE = Rule(0.0, 1.0, "{0} < 0, {0} > 1 or {0} is NaN", lambda x: ~((x >= 0) & (x <= 1)))
SUCCESS = Rule(TINY, 1.0, "{0} <= 0, {0} > 1 or {0} is NaN", lambda x: ~((x > 0) & (x <= 1)))


def _located(standard: Reals, loc: Reals, scale: Reals) -> Reals:
    """Scales and shifts standard values in place."""
    standard *= scale
    standard += loc
    return standard


def _normal(key: Key, shape: Shape, loc: Reals, scale: Reals) -> Reals:
    return _located(fixed(key, NORMAL, shape), loc, scale)


def _lognormal(key: Key, shape: Shape, mean: Reals, sigma: Reals) -> Reals:
    return portable("exp", _normal(key, shape, mean, sigma))


def _gumbel(key: Key, shape: Shape, loc: Reals, scale: Reals) -> Reals:
    return _located(fixed(key, "gumbel:bits=64", shape), loc, scale)


def _exponential(key: Key, shape: Shape, scale: Reals) -> Reals:
    values = fixed(key, EXPONENTIAL, shape)
    values *= scale
    return values


def _weibull(key: Key, shape: Shape, a: Reals) -> Reals:
    values = portable("log", fixed(key, EXPONENTIAL, shape))
    values /= a
    np.copyto(portable("exp", values), 0.0, where=a == 0)
    return values


def _geometric(key: Key, shape: Shape, p: Reals) -> NDArray[np.int64]:
    # Trial k is the first success if an exponential lies between k - 1 and k times -ln(1 - p).
    failures = fixed(key, EXPONENTIAL, shape)
    failures /= -portable("log1p", np.array(-p))
    trials = _native.empty(shape, np.dtype(np.int64))
    np.copyto(trials, failures, "unsafe")
    trials += 1
    np.copyto(trials, MAX_I64, where=failures >= 2.0**63)
    return trials


def _clipped(values: Reals) -> Reals:
    return np.asarray(np.fmin(np.fmax(values, TINY), HUGE))


def _gamma(key: Key, shape: Shape, k: Reals, scale: ArrayLike = 1.0) -> Reals:
    k = np.asarray(k)
    least, most = _native.extent(k)
    ordinary = TINY <= least and most <= HUGE
    values = per_element(key, "gamma:bits=64", shape, {"shape": k if ordinary else _clipped(k)})
    if not ordinary:
        # Outside that range a value rounds to 0, or to its mean.
        np.copyto(values, k, where=~(k <= HUGE))
        np.copyto(values, 0.0, where=k < TINY)
    values *= scale
    return values


def _chisquare(key: Key, shape: Shape, df: Reals) -> Reals:
    return _gamma(key, shape, df / 2, 2.0)


def _student(key: Key, shape: Shape, df: Reals) -> Reals:
    values, spread = fixed(key, NORMAL, shape), _chisquare(key.then(0), shape, df)
    spread /= df
    values /= np.sqrt(spread, out=spread)
    return values


def _beta(key: Key, shape: Shape, a: Reals, b: Reals) -> Reals:
    values = per_element(key, "beta:bits=64", shape, {"a": _clipped(a), "b": _clipped(b)})
    # Two tiny parameters make a coin, and two huge ones a constant. Their ratio decides both.
    mean = 1 / (1 + b / a)
    coin = fixed(key.then(0), "f64", shape) < mean
    np.copyto(values, coin, where=np.minimum(a, b) < TINY)
    np.copyto(values, mean, where=np.minimum(a, b) > HUGE)
    np.copyto(values, values * (HUGE / b), where=(b > HUGE) & (a <= HUGE))
    np.copyto(values, np.nan, where=~np.isfinite(a) | np.isnan(b))
    return values


class Law(NamedTuple):
    """A distribution, under the name that the native `Keys.draw` has for it."""

    rules: dict[str, Rule]
    family: str | None = None
    """The library's family that takes a parameter for each element, if it has one."""
    names: tuple[str, ...] = ()
    """The parameters' names in that family."""
    composed: Callable[..., NDArray[Any]] | None = None
    """Makes the values that the family cannot."""
    dtype: type = np.float64


LAWS = {
    "random": Law({}),
    "random32": Law({}, dtype=np.float32),
    "standard_normal": Law({}),
    "standard_normal32": Law({}, dtype=np.float32),
    "standard_exponential": Law({}),
    "inverted_exponential": Law({}),
    "standard_exponential32": Law({}, dtype=np.float32),
    "standard_cauchy": Law({}),
    "uniform": Law({"low": REAL, "high": REAL}, "uniform:bits=64", ("low", "high")),
    "normal": Law({"loc": REAL, "scale": SCALE}, composed=_normal),
    "lognormal": Law({"mean": REAL, "sigma": SCALE}, composed=_lognormal),
    "gumbel": Law({"loc": REAL, "scale": SCALE}, composed=_gumbel),
    "exponential": Law({"scale": SCALE}, composed=_exponential),
    "weibull": Law({"a": SHAPE}, composed=_weibull),
    "gamma": Law({"shape": SHAPE, "scale": SCALE}, "gamma:bits=64", ("shape", "scale"), _gamma),
    "standard_gamma": Law({"shape": SHAPE}, "gamma:bits=64", ("shape",), _gamma),
    "standard_gamma32": Law({"shape": SHAPE32}, "gamma", ("shape",), _gamma, np.float32),
    "chisquare": Law({"df": POSITIVE}, composed=_chisquare),
    "standard_t": Law({"df": POSITIVE}, composed=_student),
    "beta": Law({"a": POSITIVE, "b": POSITIVE}, "beta:bits=64", ("a", "b"), _beta),
    "poisson": Law({"lam": MEAN}, "poisson:bits=64", ("mean",), dtype=np.int64),
    "binomial": Law({"n": COUNT, "p": CHANCE}, "binomial:bits=64", ("n", "p"), dtype=np.int64),
    "geometric": Law({"p": SUCCESS}, composed=_geometric, dtype=np.int64),
}


def _check(name: str, rule: Rule, values: NDArray[Any]) -> bool:
    """Raises what NumPy would, and returns whether every value is in the ordinary range."""
    least, most = _native.extent(values)
    # NumPy counts -0.0 as a negative scale.
    if rule.least <= least and most <= rule.most and (least or math.copysign(1, least) > 0):
        return True
    if rule.refuses is not None and (refused := rule.refuses(values)).any():
        index = tuple(map(int, np.unravel_index(refused.argmax(), values.shape)))
        place = f"{name}{list(index)}" if index else name
        raise ValueError(f"{rule.message.format(name)}: {place} is {values[index]}")
    return False


def _check_range(low: Reals, high: Reals) -> None:
    (lowest, low_most), (high_least, highest) = _native.extent(low), _native.extent(high)
    if low_most < high_least and math.isfinite(highest - lowest):
        return
    with np.errstate(all="ignore"):
        least, most = _native.extent(np.asarray(high - low))
    if math.isnan(least + most) or math.inf in (-least, most):
        raise OverflowError("high - low range exceeds valid bounds")
    if math.copysign(1, least) < 0:
        raise ValueError("high - low < 0")


def _fill(
    key: Key, law: Law, parameters: list[NDArray[Any]], ordinary: bool, out: NDArray[Any]
) -> None:
    """Fills `out` from a family. An element's value never depends on another's parameters."""
    assert law.family is not None
    if ordinary or law.composed is None:
        key.fill_each(
            out, law.family, dict(zip(law.names, parameters, strict=True)), out.shape, None
        )
        return
    rules = zip(law.rules.values(), parameters, strict=True)
    odd = [~((values >= rule.least) & (values <= rule.most)) for rule, values in rules]
    safe = [np.where(mask, 1.0, values) for mask, values in zip(odd, parameters, strict=True)]
    _fill(key, law, safe, True, out)
    with np.errstate(all="ignore"):
        np.copyto(out, law.composed(key, out.shape, *parameters), where=odd[0] | odd[-1])


def draw(
    keys: _native.Keys,
    name: str,
    size: Size | None,
    *arguments: ArrayLike,
    out: NDArray[Any] | None = None,
) -> Any:
    """The values of one call, with NumPy's rules for every argument."""
    law = LAWS[name]
    parameters, ordinary, scalars = [], True, True
    for (parameter, rule), argument in zip(law.rules.items(), arguments, strict=True):
        values = numbers(argument, np.int64 if rule is COUNT else np.float64)
        ordinary &= _check(parameter, rule, values)
        scalars &= values.ndim == 0
        parameters.append(values)
    if name == "uniform":
        _check_range(*parameters)
    shape = None if size is None else shape_of(size)
    if out is not None:
        check_out(out, law.dtype, shape, c_order=bool(parameters))
        shape = out.shape
        parameters = [p.copy() if np.may_share_memory(p, out) else p for p in parameters]
    # As in NumPy, an array in Fortran's order is filled in the order of its memory.
    target = out if out is None or out.flags.c_contiguous else out.T

    if scalars:
        # Adding 0 turns -0.0 into the 0.0 that the fast path takes.
        a, b, *_ = [values.item() + 0 for values in parameters] + [None, None]
        drawn = keys.draw(name, shape if out is None else None, a, b, target)
        if drawn is not None:
            return drawn if out is None else out

    full = broadcast_shape(shape, *parameters)
    with Call(keys) as key:
        if law.family is not None:
            if target is None:
                target = _native.empty(full, np.dtype(law.dtype))
            _fill(key, law, parameters, ordinary, target)
        else:
            assert law.composed is not None
            with np.errstate(all="ignore"):
                target = law.composed(key, full, *parameters)
    if out is not None:
        return out
    return target.item() if scalars and shape is None else target


def dirichlet(keys: _native.Keys, alpha: ArrayLike, size: Size | None) -> Reals:
    length = len(alpha)  # type: ignore[arg-type]
    weights = numbers(alpha, np.float64)
    if weights.ndim != 1:
        raise ValueError("alpha must be 1-dimensional")
    ordinary = _check("alpha", WEIGHT, weights)
    shape = () if size is None else shape_of(size)
    with Call(keys) as key:
        if ordinary and (distribution := _native.Distribution.dirichlet(weights)) is not None:
            out = _native.empty((*shape, length), weights.dtype)
            key.fill(out, distribution, shape, None)
            return out
        with np.errstate(all="ignore"):
            return _dirichlet(key, (*shape, length), weights)


def _dirichlet(key: Key, shape: Shape, alpha: Reals) -> Reals:
    """Shares of gammas, for any number of weights, zeros included."""
    if not (alpha != 0).any():
        return _gamma(key, shape, alpha)
    # Gamma(a) is Gamma(a + 1) exp(-E / a). Logarithms keep small weights from all giving 0, and they
    # are scaled by the greatest weight so that they stay finite.
    unit = min(float(np.nanmax(alpha, initial=0)), 1.0)
    values = portable("log", _gamma(key, shape, alpha + 1))
    values *= unit
    values -= _exponential(key.then(0), shape, unit / np.abs(alpha))
    values -= values.max(axis=-1, keepdims=True)
    values /= unit
    portable("exp", values)
    # Unlike `sum`, whose order depends on the processor, `cumsum` adds from left to right.
    values /= values.cumsum(axis=-1)[..., -1:]
    return values
