"""Fills one tensor."""
from __future__ import annotations

import json
import math
import sys
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from ._kinds import Array, Kind, Listed, Samples, index_rows, kind_of
from ._options import Options, arguments, reword
from ._program import LacunaWarning, Outcome, call

if TYPE_CHECKING:
    from typing_extensions import Unpack

Data = TypeVar("Data")

# `fit` forms the tensor of some Samples if it has at most this many entries, which take 128 MB.
MOST_FORMED = 1 << 24


class SliceError(NamedTuple):
    """The estimate for one quantity, in its own units. `error` is NaN if none of its entries was held out."""

    label: str
    error: float
    spread: float
    held_out: int


@dataclass(frozen=True)
class Result(Generic[Data]):
    """A completed tensor, with what is known of its errors."""

    summary: str
    """What was done and how good it is, in two lines."""
    filled: Data | None = field(repr=False)
    """What `complete` returns; a vector if `at` was given; or None for Samples of a tensor that is too large to form."""
    uncertainty: Any = field(repr=False)
    """The half-width of a 90% interval around each value of `filled`, which is 0 where it is observed; or None."""
    outliers: Any = field(repr=False)
    """True where an observed value was left out of the fit. For Samples it has an element for each of them."""
    error: float
    """The estimated root mean square error of the filled values, or NaN if there is no estimate."""
    spread: float
    """The standard deviation of the observed values, which is the error of filling with their mean."""
    noise: float
    """0 unless `error` leaves out the noise in the data, and then about its standard deviation."""
    slices: list[SliceError] = field(repr=False)
    """The estimate for each slice, if the slices of one mode are different quantities, as the columns of a table are."""
    model: dict[str, Array] | None = field(repr=False)
    """The arrays of a model file, such as core and factor1 … factorD."""
    warnings: list[str]
    notes: list[str] = field(repr=False)
    record: dict[str, Any] = field(repr=False)
    """What `lacuna complete --json` prints."""
    _gather: Callable[[ArrayLike], Array] = field(repr=False)

    def at(self, indices: ArrayLike) -> Array:
        """Returns the values at these entries, a row for each, counting from 0. Nothing is fitted again."""
        return self._gather(indices)


@overload
def complete(x: Samples | list[Any], **options: Unpack[Options]) -> Array: ...  # type: ignore[misc]
@overload
def complete(x: Data, **options: Unpack[Options]) -> Data: ...


def complete(x: Any, **options: Unpack[Options]) -> Any:
    """Returns a copy of x with its missing entries filled, and the observed ones unchanged.

    x is an array with NaN in its holes, a masked array, a pandas DataFrame or Series, or an xarray DataArray, and the same
    kind comes back. Samples give an array. The options are the flags of `lacuna complete`: see `lacuna.Options`.

    Raises ValueError if the data or an option is refused, and RuntimeError if the solver fails. A reason to doubt the
    result comes as a LacunaWarning.
    """
    kind = kind_of(x)
    with tempfile.TemporaryDirectory(prefix="lacuna-") as name:
        folder = Path(name)
        tell(solve(kind, options, folder, [f"--output={folder / 'filled.npy'}"]), options)
        return kind.filled(np.load(folder / "filled.npy"))


@overload
def fit(x: Samples | list[Any], *, at: ArrayLike | None = ..., uncertainty: bool = ..., model: bool = ...,  # type: ignore[misc]
        statistics: bool = ..., **options: Unpack[Options]) -> Result[Array]: ...


@overload
def fit(x: Data, *, at: ArrayLike | None = ..., uncertainty: bool = ..., model: bool = ...,
        statistics: bool = ..., **options: Unpack[Options]) -> Result[Data]: ...


def fit(x: Any, *, at: ArrayLike | None = None, uncertainty: bool = True, model: bool = True,
        statistics: bool = False, **options: Unpack[Options]) -> Result[Any]:
    """Completes x as `complete` does, and returns the whole Result.

    With `at`, which has a row of indices for each entry, `filled` and `uncertainty` are vectors for those entries alone.
    `uncertainty=False` and `model=False` save the time that those take. `statistics=True` adds the model's mean,
    variance and Sobol indices to the record.
    """
    kind = kind_of(x)
    formed = at is None and (not isinstance(kind, Listed) or math.prod(kind.shape) <= MOST_FORMED)
    files = {"outliers": "outliers.tns" if isinstance(kind, Listed) else "outliers.npy"}
    if formed or at is not None:
        files["output"] = "filled.npy"
        if uncertainty:
            files["uncertainty"] = "uncertainty.npy"
    if model:
        files["model"] = "model.npz"
    with tempfile.TemporaryDirectory(prefix="lacuna-") as name:
        folder = Path(name)
        outputs = [f"--{flag}={folder / file}" for flag, file in files.items()] + ["--json"] + ["--statistics"] * statistics
        outcome = solve(kind, options, folder, outputs + ([] if at is None else wanted(kind, at, folder, "at")))
        values, widths = (np.load(folder / files[flag]) if flag in files else None for flag in ("output", "uncertainty"))
        outliers = read_outliers(kind, folder / files["outliers"])
        arrays = read_model(folder / files["model"]) if model else None
    tell(outcome, options)

    gather = partial(pick, values, kind.shape) if formed else partial(evaluate, kind, options, arrays)
    record = json.loads(outcome.output)
    fill = record["fill"]
    return Result(
        summary="\n".join(outcome.others[:2]),
        filled=kind.filled(values) if formed and values is not None else values,
        uncertainty=kind.like(widths) if formed and widths is not None else widths,
        outliers=outliers, error=number(fill["error"]), spread=number(fill["spread"]), noise=fill.get("noise", 0.0),
        slices=[slice_error(index, fields) for index, fields in enumerate(fill.get("slices", []))],
        model=arrays, warnings=outcome.warnings, notes=outcome.notes, record=record, _gather=gather,
    )


def number(value: float | None) -> float:
    return math.nan if value is None else float(value)


def slice_error(index: int, fields: dict[str, Any]) -> SliceError:
    return SliceError(fields.get("label", str(index)), number(fields["error"]), number(fields["spread"]), fields["held_out"])


def solve(kind: Kind, options: Options, folder: Path, outputs: list[str]) -> Outcome:
    """Runs `lacuna complete`, and returns its messages in terms of the Python arguments."""
    def reworded(message: str) -> str:
        return reword(message, folder, list(Options.__annotations__))

    outcome = call([*arguments(kind, options, folder), *outputs, "--progress"], folder, options.get("quiet", False))
    outcome.check(reworded)
    outcome.notes[:0] = kind.notes
    for messages in outcome.warnings, outcome.notes, outcome.others:
        messages[:] = map(reworded, messages)
    return outcome


def tell(outcome: Outcome, options: Options) -> None:
    """Prints the notes, but for tables, and warns the caller of `complete` or `fit`."""
    for note in outcome.notes:
        if "\n" not in note and not options.get("quiet"):
            print("lacuna:", note, file=sys.stderr)
    for warning in outcome.warnings:
        warnings.warn(warning, LacunaWarning, stacklevel=3)


def wanted(kind: Kind, indices: ArrayLike, folder: Path, name: str) -> list[str]:
    rows = index_rows(indices, kind.shape, name)
    np.save(folder / "at.npy", np.pad(rows, [(0, 0), (0, len(kind.names) - len(kind.shape))]))
    return [f"--at={folder / 'at.npy'}"]


def pick(values: Array, shape: tuple[int, ...], indices: ArrayLike) -> Array:
    picked: Array = values.reshape(shape)[tuple(index_rows(indices, shape, "indices").T)]
    return picked


def evaluate(kind: Kind, options: Options, model: dict[str, Array] | None, indices: ArrayLike) -> Array:
    """Has the program start from the model and take no step."""
    if model is None:
        raise ValueError("the result has neither the whole tensor nor a model: call fit with model=True, or with at=indices")
    again: Options = {
        **options, "start": model, "iterations": 0,  # type: ignore[misc]
        **dict.fromkeys(["solver", "rank", "set", "tolerance", "time", "holdout", "picture", "slice"]),
    }
    with tempfile.TemporaryDirectory(prefix="lacuna-") as name:
        folder = Path(name)
        solve(kind, again, folder, [f"--output={folder / 'filled.npy'}", *wanted(kind, indices, folder, "indices")])
        values: Array = np.load(folder / "filled.npy")
        return values


def read_model(path: Path) -> dict[str, Array]:
    with np.load(path) as archive:
        return dict(archive)


def read_outliers(kind: Kind, path: Path) -> Any:
    if not isinstance(kind, Listed):
        return kind.like(np.load(path) != 0)
    # The file counts from 1, and has a single row for an index that was listed twice.
    with open(path) as file:
        marked = {tuple(int(i) - 1 for i in line.split()[:-1]) for line in file if line.endswith(" 1\n") and line[0] != "#"}
    return np.fromiter((index in marked for index in zip(*kind.indices.T.tolist())), bool, len(kind.indices))
