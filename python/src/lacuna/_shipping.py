"""Sends a function to other processes, which may be on other machines that share this Python and its files.

pickle sends only the name of a function, which is of no use for one from a script, a notebook or a closure. Those are
sent as their code, with the variables that they use.
"""
import dis
import hashlib
import importlib
import io
import marshal
import os
import pickle
import sys
import tempfile
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any


def ship(function: Callable[..., Any], folder: Path) -> Path:
    """Saves the function, in a file whose name changes with its code, its variables and the modules that it names."""
    description, contents = io.BytesIO(), io.BytesIO()
    describer = Describer(description)
    describer.dump(function)
    digest = hashlib.sha256(sys.implementation.cache_tag.encode() + description.getvalue())
    for source in sorted(describer.sources):
        digest.update(Path(source).read_bytes())

    pickle.dump([os.path.abspath(entry) for entry in sys.path], contents)
    Packer(contents).dump(function)
    path = folder / f"{digest.hexdigest()[:16]}.pickle"
    folder.mkdir(parents=True, exist_ok=True)
    # Runs that are under way may be reading a file of this name.
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        Path(scratch, path.name).write_bytes(contents.getvalue())
        os.replace(Path(scratch, path.name), path)
    return path


def receive(path: str) -> Any:
    with open(path, "rb") as file:
        sys.path[:] = pickle.load(file)
        return pickle.load(file)


def importable(thing: Any) -> bool:
    """Reports whether another process would find a function or a class under its name."""
    found: Any = sys.modules.get(thing.__module__) if thing.__module__ != "__main__" else None
    for name in thing.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is thing


def nested(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from nested(constant)


def submodules(module: types.ModuleType, attributes: set[str]) -> Iterator[types.ModuleType]:
    """Yields those that may be reached as attributes, such as scipy.linalg, and so need importing too."""
    for name in sorted(attributes):
        if submodule := sys.modules.get(f"{module.__name__}.{name}"):
            yield submodule
            yield from submodules(submodule, attributes - {name})


class Packer(pickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        # Functions that share their global variables here share them there.
        self.namespaces: dict[int, dict[str, Any]] = {}

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, types.ModuleType):
            return importlib.import_module, (thing.__name__,)
        if isinstance(thing, types.CodeType):
            return marshal.loads, (marshal.dumps(thing),)
        if isinstance(thing, types.CellType):
            return new_cell, (), (thing.cell_contents,), None, None, fill_cell
        if isinstance(thing, types.FunctionType) and not importable(thing):
            return self.reduce_function(thing)
        if getattr(thing, "__module__", None) == "__main__" and hasattr(thing, "__qualname__"):
            raise pickle.PicklingError(f"{thing.__qualname__} is no plain function, so it must be in a module that you import")
        return NotImplemented

    def reduce_function(self, function: types.FunctionType) -> Any:
        """The variables follow the function, since they may refer back to it."""
        steps = [step for code in nested(function.__code__) for step in dis.get_instructions(code)]
        names = [step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")] + ["__name__", "__package__"]
        variables = {name: function.__globals__[name] for name in names if name in function.__globals__}
        attributes = {name for code in nested(function.__code__) for name in code.co_names}
        used = [*variables.values(), *(cell.cell_contents for cell in function.__closure__ or ())]
        imports = [sub for module in used if isinstance(module, types.ModuleType) for sub in submodules(module, attributes)]
        namespace = self.namespaces.setdefault(id(function.__globals__), {})
        state = imports, variables, function.__defaults__, function.__kwdefaults__
        return new_function, (function.__code__, namespace, function.__closure__), state, None, None, fill_function


class Describer(Packer):
    """Leaves out where code stands, which changes with each start of a notebook, and notes the files of what is imported."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.sources: set[str] = set()

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, types.CodeType):
            return tuple, ((thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames, thing.co_argcount),)
        module = thing if isinstance(thing, types.ModuleType) else None
        if isinstance(thing, types.FunctionType | type) and importable(thing):
            module = sys.modules[thing.__module__]
        source = getattr(module, "__file__", None)
        if source and source.endswith(".py") and os.path.isfile(source):
            self.sources.add(source)
        return super().reducer_override(thing)


def new_cell() -> Any:
    return types.CellType()


def fill_cell(cell: Any, state: tuple[Any]) -> None:
    cell.cell_contents, = state


def new_function(code: types.CodeType, namespace: dict[str, Any], closure: Any) -> types.FunctionType:
    return types.FunctionType(code, namespace, closure=closure)


def fill_function(function: types.FunctionType, state: tuple[Any, ...]) -> None:
    _, variables, function.__defaults__, function.__kwdefaults__ = state
    function.__globals__.update(variables)
