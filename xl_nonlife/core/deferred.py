"""scipy's special functions, loaded when the first is used: a first CHAINLADDER or HILL need not wait for them."""

from typing import Any


class _Special:
    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        import scipy.special

        setattr(self, name, function := getattr(scipy.special, name))
        return function


special = _Special()
