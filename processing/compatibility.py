"""Keeps released import paths working, by the table in `moved.txt`."""

import sys
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial, wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from types import FunctionType, ModuleType
from typing import Any

MODULES: dict[str, str] = {}
NAMES: dict[str, dict[str, str]] = defaultdict(dict)
ARGUMENTS: dict[str, dict[str, str]] = defaultdict(dict)


def install() -> None:
    table = Path(__file__).with_name("moved.txt").read_text(encoding="utf-8")
    for old, new in (line.split() for line in table.splitlines() if line and line[0] != "#"):
        if ":" in old:
            module, name = old.split(":")
            NAMES[module][name] = new
        elif "(" in old:
            module, argument = old.rstrip(")").split("(")
            ARGUMENTS[module][argument] = new
        else:
            MODULES[old] = new
            package, _, name = old.rpartition(".")
            NAMES[package][name] = old
    sys.meta_path.insert(0, _Finder())
    for package in {"processing", "screening"} & sys.modules.keys():
        vars(sys.modules[package])["__getattr__"] = partial(_look_up, package)


class _Finder(MetaPathFinder):
    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> Any:
        if name not in MODULES and name not in NAMES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin:
            spec.loader = _WithOldNames(name, spec.origin)
            return spec
        return ModuleSpec(name, _OldPath(), is_package=name in NAMES) if name in MODULES else None


class _WithOldNames(SourceFileLoader):
    """For a module that still exists, but has lost names or submodules."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_look_up, self.name)


class _OldPath(Loader):
    def exec_module(self, module: ModuleType) -> None:
        old, moved = module.__name__, import_module(MODULES[module.__name__])
        if old in NAMES or old in ARGUMENTS:
            public = [name for name in (*vars(moved), *NAMES.get(old, ())) if name[0] != "_"]
            vars(module).update(__getattr__=partial(_look_up, old), __all__=public)
        else:
            sys.modules[old] = moved

    def get_code(self, name: str) -> Any:
        """For `python -m`."""
        spec: Any = find_spec(MODULES[name])
        return spec.loader.get_code(spec.name)


def _look_up(module: str, name: str) -> Any:
    if name in NAMES.get(module, ()):
        value = resolve_name(NAMES[module][name])
    elif module in MODULES and not name.startswith("__") and not _is_submodule(module, name):
        value = getattr(import_module(MODULES[module]), name)
    else:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    if module in ARGUMENTS and isinstance(value, FunctionType):
        return _with_old_arguments(value, ARGUMENTS[module])
    return value


def _is_submodule(package: str, name: str) -> bool:
    return bool(PathFinder.find_spec(name, vars(sys.modules[package]).get("__path__", [])))


def _with_old_arguments(function: Callable[..., Any], renamed: dict[str, str]) -> Any:
    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return function(*arguments, **{renamed.get(key, key): keywords[key] for key in keywords})

    return call
