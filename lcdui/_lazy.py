"""Names that a module offers at once, but imports at their first use. A Pi Zero is slow to import.

Type checkers and editors read the same names from imports under `if TYPE_CHECKING`.
"""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module


def lazy_exports(
    module: str, homes: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """A `__getattr__` and a `__dir__`. `homes` has each module of lcdui, and its names."""
    namespace = vars(sys.modules[module])
    home_of = {name: f"lcdui.{home}" for home, names in homes.items() for name in names.split()}

    def get(name: str) -> object:
        if name not in home_of:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        home = import_module(home_of[name])
        is_submodule = home.__name__ == f"{module}.{name}"
        return namespace.setdefault(name, home if is_submodule else getattr(home, name))

    return get, lambda: sorted({*namespace, *home_of})
