"""Keyword arguments as the program's flags, and its messages in terms of those arguments."""
import json
import operator
import os
import re
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._kinds import Kind, label_texts

FilePath = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The flags of `lacuna complete`. None stands for the default."""

    missing: float | Sequence[float] | None
    """Values that stand for a hole, as NaN always does."""
    mask: ArrayLike | None
    """True where an entry is observed."""
    invert_mask: bool
    merge: str | None
    """The rule for an index that Samples list twice, such as "mean"."""
    labels: Sequence[Any] | None
    """For each mode, None or the times, places or names along it."""
    region: ArrayLike | None
    """True where entries exist. The rest is neither fitted nor filled."""
    keep_empty: int | str | None
    """Fibres along this mode stay missing if they hold no observation: a name, a number from 1, or -1 for the last."""
    bounds: tuple[float | None, float | None] | None
    """The range of the filled values."""
    denoise: bool
    """Gives the model's values in place of the observed ones too."""
    solver: str | None
    rank: int | Sequence[int] | None
    set: Mapping[str, Any] | None
    """The solver's options and stopping rules, such as {"ridge": 0.1}."""
    start: Mapping[str, ArrayLike] | FilePath | None
    """The first iterate: a Result.model, or a file with one."""
    iterations: int | None
    tolerance: float | None
    time: float | str | timedelta | None
    """The time limit, in seconds or as in "1h30m"."""
    holdout: float | None
    seed: int | None
    threads: int | None
    picture: FilePath | None
    """A .png, .svg or .pdf file in which to draw the data before and after."""
    slice: int | Sequence[int] | None
    """The picture's mode and index, counting from 1."""
    quiet: bool
    """Prints no notes and no progress. Warnings still come."""


def to_json(value: Any) -> str:
    """Spells a value for a config, whose YAML includes JSON."""
    def plain(other: Any) -> Any:
        if isinstance(other, np.ndarray | np.generic):
            return other.tolist()
        if isinstance(other, range):
            return list(other)
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if isinstance(other, timedelta):
            return other.total_seconds()
        raise TypeError(f"a config cannot hold the {type(other).__name__} {other!r}")
    return json.dumps(value, default=plain, ensure_ascii=False, indent=1 if isinstance(value, Mapping) else None)


def whole(value: Any) -> str:
    return str(operator.index(value))


def real(value: Any) -> str:
    return repr(float(value))


def each(spell: Callable[[Any], str]) -> Callable[[Any], str]:
    """Extends a spelling to a list of values."""
    return lambda value: ",".join(map(spell, value if np.ndim(value) else [value]))


def duration(value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"{value.total_seconds() if isinstance(value, timedelta) else float(value):.9f}s"


def bounds(value: Any) -> str:
    low, high = value
    return each(real)([-np.inf if low is None else low, np.inf if high is None else high])


def truth(value: Any) -> str:
    return "true" if value else "false"


def flag(name: str, value: Any, spell: Callable[[Any], str]) -> str:
    try:
        return f"--{name.replace('_', '-')}={spell(value)}"
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} cannot be {value!r}: {error}") from None


def settings(values: Mapping[str, Any] | None) -> list[str]:
    if not isinstance(values, Mapping | None):
        raise ValueError(f"set must be a dict of keys and values, not {values!r}")
    return [f"--set={key}={to_json(value)}" for key, value in (values or {}).items()]


# How each option that needs no file is spelt.
SPELLINGS: dict[str, Callable[[Any], str]] = {
    "missing": each(real), "invert_mask": truth, "merge": str, "bounds": bounds, "denoise": truth, "solver": str,
    "rank": each(whole), "iterations": whole, "tolerance": real, "time": duration, "holdout": real, "seed": whole,
    "threads": whole, "picture": os.fspath, "slice": each(whole),
}


def arguments(kind: Kind, options: Options, folder: Path) -> list[str]:
    """Writes the data and whatever else needs a file, and returns the arguments of `lacuna complete`."""
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    if np.size(given.get("missing", 0)) == 0:
        del given["missing"]
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"there is no option {name!r}; the options are " + ", ".join(Options.__annotations__))
    words = [flag(name, given[name], spell) for name, spell in SPELLINGS.items() if name in given] + settings(given.get("set"))
    if "keep_empty" in given:
        words.append(flag("keep_empty", given["keep_empty"], lambda mode: mode_number(kind, mode)))
    for name in given.keys() & {"mask", "region"}:
        np.save(folder / f"{name}.npy", kind.aligned(given[name], name))
        words.append(f"--{name}={folder / name}.npy")
    if isinstance(given.get("start"), Mapping):
        np.savez(folder / "start.npz", **given["start"])
        given["start"] = folder / "start.npz"
    if "start" in given:
        words.append(flag("start", given["start"], os.fspath))
    return ["complete", *kind.save(folder), *words, *label_arguments(kind, given.get("labels"), folder)]


def mode_number(kind: Kind, mode: int | str) -> str:
    if not isinstance(mode, str):
        return whole(mode if mode >= 0 else len(kind.shape) + 1 + mode)
    if not mode or mode not in kind.names:
        raise ValueError(f"give a mode from 1 to {len(kind.shape)}" + "".join(f", or {name!r}" for name in kind.names if name))
    return str(kind.names.index(mode) + 1)


def label_arguments(kind: Kind, given: Sequence[Any] | None, folder: Path) -> list[str]:
    labels = list(kind.labels)
    if given is not None and len(given) > len(labels):
        raise ValueError(f"labels has {len(given)} elements, but must have one for each mode, as in [times, None]")
    for mode, own in enumerate(() if given is None else given):
        if own is not None:
            labels[mode] = own
    modes = [{"name": name, "labels": label_texts(own)} for name, own in zip(kind.names, labels)]
    (folder / "labels.json").write_text(json.dumps(modes))
    return [f"--labels={folder / 'labels.json'}"]


# Flags whose work is done in another way here.
COUNTERPARTS = {
    "--outliers FILE": "lacuna.fit(x).outliers", "--model MODEL.npz": "lacuna.fit(x).model", "--at INDICES": "lacuna.fit(x).at(indices)",
    "--at": "lacuna.fit(x, at=indices, model=False)", "--json": "lacuna.fit(x).record", "--uncertainty": "uncertainty",
    "--set KEY=VALUE": "set={KEY: VALUE}", "--shape": "x.shape",
}
NUMBER = r"[-+]?(?:[iI]nf\b|\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
# A flag with its value, if it has one. Quoted text is matched too, so that users' labels are passed over.
FLAG = re.compile(rf'"(?:[^"\\]|\\.)*"|--(?P<name>[a-z]+(?:-[a-z]+)*)(?:[ =](?P<value>{NUMBER}(?:,{NUMBER})*|[A-Z]{{3,}}(?:\.npz)?\b))?')


def reword(message: str, folder: Path, keywords: Sequence[str]) -> str:
    """Puts the names of arguments in place of flags and temporary files."""
    def keyword(match: re.Match[str]) -> str:
        if match[0] in COUNTERPARTS:
            return COUNTERPARTS[match[0]]
        name, value = (match["name"] or "").replace("-", "_"), match["value"]
        if name not in keywords:
            return match[0]
        if value is None or value.isupper():
            return name + "="
        value = value.lower().replace("inf", "np.inf").lstrip("+")
        return f"{name}=({value.replace(',', ', ')})" if "," in value else f"{name}={value}"

    message = re.sub(rf"(?:--[a-z]+ |the mask |the region )?{re.escape(str(folder))}[/\\](\w+)\.\w+", r"\1", message)
    message = re.sub(r" \(\w+: in a config\)", "", message)
    # The lines of a file of Samples count from 1.
    message = re.sub(r"^x: lines (\d+) and (\d+)", lambda m: f"x: samples {int(m[1]) - 1} and {int(m[2]) - 1}", message)
    message = re.sub(r'"(--[a-z-]+)" flag', r"\1", message)
    message = message.replace("--set KEY=VALUE", COUNTERPARTS["--set KEY=VALUE"])
    return FLAG.sub(keyword, message)
