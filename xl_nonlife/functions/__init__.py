"""The worksheet functions. Every module here and below is searched for declarations."""

import functools
import importlib
import pkgutil

from xl_nonlife.functions.declaring.declaration import DECLARED, Category, Declaration


@functools.cache
def catalogue() -> dict[str, Declaration]:
    """All functions by worksheet name, in the order of their categories and then of their names."""
    for module in pkgutil.walk_packages(__path__, f"{__name__}."):
        importlib.import_module(module.name)
    order = list(Category)
    return dict(sorted(DECLARED.items(), key=lambda item: (order.index(item[1].category), item[0])))
