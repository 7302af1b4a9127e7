"""The kinds of data: how each becomes a file for the program, and how an answer becomes that kind again."""
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Samples:
    """The observed entries of a tensor, which may be far too large to form.

    `indices` has a row for each entry, counting from 0, and `values` a number for each row.
    """

    indices: ArrayLike
    values: ArrayLike
    shape: Sequence[int]


def is_a(x: object, package: str, name: str) -> bool:
    """Is isinstance, without importing a package that may be absent."""
    return package in sys.modules and isinstance(x, getattr(sys.modules[package], name))


def numbers(x: Any, name: str) -> Array:
    """Returns x as floats, with NaN where it is masked. The result may share x's memory."""
    array = np.asarray(x)
    if array.dtype.kind not in "biufO":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    try:
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be an array of real numbers: {error}") from None
    return np.where(x.mask, np.nan, array) if isinstance(x, np.ma.MaskedArray) else array


def index_rows(indices: ArrayLike, shape: Sequence[int], name: str) -> Array:
    """Returns the indices as a matrix with a row for each entry."""
    rows = np.asarray(indices)
    if rows.ndim != 2 or rows.shape[1] != len(shape) or rows.dtype.kind not in "iu":
        raise ValueError(f"{name} must be integers, in a row of {len(shape)} for each entry, not {rows.dtype} of shape {rows.shape}")
    outside = ((rows < 0) | (rows >= np.array(shape))).any(axis=1)
    if outside.any():
        row = outside.argmax()
        raise ValueError(f"{name}[{row}] is {rows[row].tolist()}, which lies outside the shape {tuple(shape)}; indices count from 0")
    return rows.astype(np.int64, copy=False)


def float_type(dtype: Any) -> Any:
    """Returns the type that the filled values of such data get."""
    return dtype if dtype.kind == "f" else np.dtype(np.float64)


def label_texts(labels: Any) -> list[str] | None:
    """Spells labels as a table would. The program decides whether they are times, places or only names."""
    if labels is None or is_a(labels, "pandas", "RangeIndex") and labels.start == 0 and labels.step == 1:
        return None
    if is_a(labels, "pandas", "PeriodIndex"):
        labels = labels.to_timestamp()
    if is_a(labels, "pandas", "IntervalIndex"):
        labels = labels.mid
    if is_a(labels, "pandas", "DatetimeIndex"):
        return list(labels.astype(str))
    if getattr(getattr(labels, "dtype", None), "kind", "") == "m":
        return [f"{seconds} s" for seconds in np.asarray(labels) / np.timedelta64(1, "s")]
    return [str(label) for label in (labels.values if is_a(labels, "xarray", "DataArray") else labels)]


class Kind:
    """An array, and the base of the other kinds."""

    def __init__(self, x: Any, values: Array) -> None:
        if values.ndim == 0:
            raise ValueError(f"x must be an array, a DataFrame, a DataArray or lacuna.Samples, not a single {type(x).__name__}")
        self.x = x
        self.shape = values.shape
        # The program takes a vector as a table with one column.
        self.values = values[:, None] if values.ndim == 1 else values
        self.names: list[str] = [""] * self.values.ndim
        self.labels: list[Any] = [None] * self.values.ndim
        self.notes: list[str] = []

    def save(self, folder: Path) -> list[str]:
        """Writes the data, and returns the arguments that read it."""
        np.save(folder / "x.npy", self.values)
        return [str(folder / "x.npy")]

    def aligned(self, marks: Any, name: str) -> Array:
        """Returns a region or a mask in the order of the values."""
        array = numbers(marks, name)
        return array[:, None] if array.ndim == len(self.shape) == 1 else array

    def like(self, values: Array) -> Any:
        """Returns something that is known of each value, with the data's labels."""
        return values.reshape(self.shape)

    def filled(self, values: Array) -> Any:
        """Returns the data with these values."""
        return values.reshape(self.shape).astype(float_type(getattr(self.x, "dtype", values.dtype)), copy=False)


class Masked(Kind):
    def filled(self, values: Array) -> Any:
        values = super().filled(values)
        masked_array: Any = np.ma.MaskedArray
        return masked_array(values, mask=np.isnan(values), fill_value=self.x.fill_value)


class Labelled(Kind):
    """An xarray.DataArray."""

    def __init__(self, x: Any) -> None:
        super().__init__(x, numbers(x.values, "x"))
        for mode, dim in enumerate(x.dims):
            self.names[mode], self.labels[mode] = str(dim), x.indexes.get(dim)

    def aligned(self, marks: Any, name: str) -> Array:
        if is_a(marks, "xarray", "DataArray"):
            if not set(marks.dims) <= set(self.x.dims):
                raise ValueError(f"{name} has the dimensions {marks.dims}, but x has {self.x.dims}")
            try:
                marks = marks.sel({dim: self.x.indexes[dim] for dim in marks.indexes if dim in self.x.indexes})
            except KeyError:
                raise ValueError(f"{name} lacks some of the coordinates of x") from None
            marks = marks.variable.set_dims(self.x.sizes).transpose(*self.x.dims).values
        return super().aligned(marks, name)

    def like(self, values: Array) -> Any:
        return type(self.x)(super().like(values), coords=self.x.coords, dims=self.x.dims, name=self.x.name)

    def filled(self, values: Array) -> Any:
        return self.x.copy(data=super().filled(values))


class Table(Kind):
    """A pandas.DataFrame. Its columns of numbers are the data, and the others are kept as they are."""

    def __init__(self, x: Any) -> None:
        from pandas.api.types import infer_dtype

        columns = [column for _, column in x.items()]
        contents = [infer_dtype(column, skipna=True) for column in columns]
        self.numeric = [k for k, content in enumerate(contents) if content in ("floating", "integer", "mixed-integer-float", "decimal")]
        if not self.numeric:
            raise ValueError("x has no column of numbers; pandas.to_numeric makes one from text")
        super().__init__(x, np.column_stack([columns[k].to_numpy(np.float64, na_value=np.nan) for k in self.numeric]))

        rows = x.index
        if label_texts(rows[:1]) is None:
            # Rows that are merely numbered are named by the first column of times, or by a first column of text.
            times = [k for k, content in enumerate(contents) if content in ("datetime64", "datetime", "date", "period")]
            if times or contents[0] == "string":
                rows = sys.modules["pandas"].Index(columns[times[0] if times else 0])
        self.names = [str(rows.name or ""), str(x.columns.name or "")]
        self.labels = [rows, x.columns if len(self.numeric) == len(columns) else x.columns[self.numeric]]
        unfilled = [repr(column.name) for k, column in enumerate(columns) if k not in self.numeric and column.hasnans]
        if unfilled:
            self.notes.append("columns that do not hold numbers keep their gaps: " + ", ".join(unfilled))

    def aligned(self, marks: Any, name: str) -> Array:
        if is_a(marks, "pandas", "DataFrame") or is_a(marks, "pandas", "Series"):
            if not marks.index.equals(self.x.index) or marks.ndim == 2 and not marks.columns.equals(self.x.columns):
                raise ValueError(f"{name} must have the index and the columns of x")
        array = numbers(marks, name)
        if array.shape == self.x.shape:
            return array[:, self.numeric]
        return np.broadcast_to(array[:, None], self.shape) if array.shape == self.shape[:1] else array

    def like(self, values: Array) -> Any:
        return type(self.x)(values, index=self.x.index, columns=self.x.columns[self.numeric])

    def filled(self, values: Array) -> Any:
        table = self.x.copy()
        for k, old, new in zip(self.numeric, self.values.T, values.T):
            # A column that had no gap keeps its type, and with it every digit of large integers.
            if not np.array_equal(old, new, equal_nan=True):
                dtype = table.dtypes.iloc[k]
                if dtype.kind != "f":
                    dtype = np.float64 if isinstance(dtype, np.dtype) else "Float64"
                table.isetitem(k, sys.modules["pandas"].Series(new, index=table.index, dtype=dtype))
        return table


class Column(Table):
    """A pandas.Series."""

    def __init__(self, x: Any) -> None:
        super().__init__(x.to_frame())
        self.series = x

    def like(self, values: Array) -> Any:
        return super().like(values).iloc[:, 0].rename(self.series.name)

    def filled(self, values: Array) -> Any:
        series = super().filled(values).iloc[:, 0].rename(self.series.name)
        series.attrs = dict(self.series.attrs)
        return series


class Listed(Kind):
    """Samples. What is formed of them is a plain array."""

    def __init__(self, x: Samples) -> None:
        self.x, self.shape = x, tuple(x.shape)
        self.indices = index_rows(x.indices, self.shape, "x.indices")
        self.values = numbers(x.values, "x.values")
        if self.values.shape != self.indices.shape[:1]:
            raise ValueError(f"x.values has shape {self.values.shape}, but must have a number for each of the {len(self.indices)} indices")
        if len(self.shape) < 2 or self.values.size == 0:
            raise ValueError(f"x needs two modes or more and some entries, but has shape {self.shape} and {self.values.size} entries")
        self.names, self.labels, self.notes = [""] * len(self.shape), [None] * len(self.shape), []

    def save(self, folder: Path) -> list[str]:
        line = "{} " * len(self.shape) + "{!r}\n"
        with open(folder / "x.tns", "w") as file:
            file.writelines(map(line.format, *self.indices.T.tolist(), self.values.tolist()))
        return [str(folder / "x.tns"), "--index-base=0", "--shape=" + ",".join(map(str, self.shape))]


def kind_of(x: Any) -> Kind:
    if isinstance(x, Samples):
        return Listed(x)
    if is_a(x, "pandas", "DataFrame"):
        return Table(x)
    if is_a(x, "pandas", "Series"):
        return Column(x)
    if is_a(x, "xarray", "DataArray"):
        return Labelled(x)
    if is_a(x, "xarray", "Dataset"):
        raise ValueError("x is a Dataset: give one of its variables, or fill them all with x.map(lacuna.complete, keep_attrs=True)")
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(x):
        raise ValueError("x is a sparse matrix, whose zeros may be values or holes: give x.toarray(), or its entries as lacuna.Samples")
    return (Masked if isinstance(x, np.ma.MaskedArray) else Kind)(x, numbers(x, "x"))
