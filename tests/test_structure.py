"""The rules of docs/architecture.md, and the names that programs may rely on."""

import ast
import importlib
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

from lcdui._driver.controller import Controller
from lcdui._emulator.glass import Glass

ROOT = Path(__file__).parents[1]
PUBLIC_NAMES = Path(__file__).with_name("public_names.txt")
PUBLIC_MODULES = [
    *("lcdui", "lcdui.hardware", "lcdui.testing", "lcdui.widgets"),
    *("lcdui.apps.demo", "lcdui.apps.kiosk", "lcdui.apps.lcdproc", "lcdui.apps.system"),
]
NOT_CONSTRUCTED = {"Canvas", "Controller", "Display", "Glass", "Screen", "Task"}
# From the bottom up. Each may import only itself and those before it.
LAYERS = [
    *("_errors", "_concurrency", "_text", "_controller", "_compositor", "_specs", "_wiring"),
    *("_driver", "_input", "_emulator", "_views", "_launch", "_survey", "_app"),
    *("hardware", "testing", "widgets", "apps"),
]


def files_of(layer):
    path = ROOT / "lcdui" / layer
    return sorted(path.resolve().rglob("*.py")) if path.is_dir() else [path.with_suffix(".py")]


def imports(node):
    """The modules and names that a file imports when it runs."""
    if isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child)


def test_every_part_has_a_layer():
    parts = {path.stem for path in (ROOT / "lcdui").iterdir() if not path.name.startswith("__")}
    assert parts - {"py"} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_downwards(layer):
    forbidden = set(LAYERS[LAYERS.index(layer) + 1 :])
    if layer == "widgets":
        forbidden |= {"_controller", "_specs", "_wiring", "_driver", "_emulator", "_views"}
    for path in files_of(layer):
        names = [name.split(".") for name in imports(ast.parse(path.read_text("utf-8")))]
        used = {parts[1] for parts in names if parts[0] == "lcdui" and parts[1:]}
        assert not used & forbidden, path


def test_apps_use_only_public_names():
    for path in files_of("apps"):
        for name in imports(ast.parse(path.read_text("utf-8"))):
            if name.startswith("lcdui.") and not name.startswith("lcdui.apps."):
                assert "._" not in name, path


def test_an_app_for_a_pi_loads_nothing_heavy():
    heavy = ["aiohttp", "anyascii", "evdev", "gpiozero", "PIL", "lcdui._emulator", "lcdui._views"]
    code = f"import sys, lcdui.widgets; print([name for name in {heavy} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def public_names():
    """One line for each name, member and argument. A positional argument has its place."""
    modules = map(importlib.import_module, PUBLIC_MODULES)
    things = {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}
    things |= {thing.__name__: thing for thing in (Controller, Glass)}  # Handed out.
    classes = {thing for thing in things.values() if inspect.isclass(thing)} | {BaseException}
    for name, thing in things.items():
        yield name
        if inspect.isclass(thing):
            inherited = {m for base in thing.__mro__[1:] if base in classes for m in dir(base)}
            for member in set(dir(thing)) - inherited:
                if not member.startswith("_"):
                    yield f"{name}.{member}"
                    yield from arguments(f"{name}.{member}", getattr(thing, member))
            if thing.__name__ not in NOT_CONSTRUCTED:
                yield from arguments(name, thing.__init__)
        elif inspect.ismodule(thing):
            yield from (f"{name}.{member}" for member in dir(thing) if member.isupper())
        else:
            yield from arguments(name, thing)


def arguments(name, function):
    if inspect.isfunction(function):
        named = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
        for place, argument in enumerate(named):
            if argument.kind is argument.POSITIONAL_OR_KEYWORD:
                yield f"{name}({place}: {argument.name})"
            elif argument.kind is argument.KEYWORD_ONLY:
                yield f"{name}({argument.name}=)"


def test_released_names_stay_and_new_ones_are_deliberate():
    """Add a line to public_names.txt for a new name. Never remove one."""
    assert set(public_names()) == set(PUBLIC_NAMES.read_text().splitlines())
