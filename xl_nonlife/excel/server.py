"""What Excel starts: xlwings' COM server, under the class id that its DLL made up."""

import os
import sys
from types import ModuleType

# xlwings imports these where they are installed, for conversions that raw values never meet.
_UNNEEDED = ("pandas", "polars", "matplotlib", "plotly", "PIL", "xlwings.pro")


def light_xlwings() -> ModuleType:
    """xlwings, imported as if those packages were absent. A function that needs pandas can still import it."""
    os.environ.pop("XLWINGS_ON_SERVER", None)
    hidden = [name for name in _UNNEEDED if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import xlwings
    finally:
        for name in hidden:
            del sys.modules[name]
    return xlwings


if __name__ == "__main__":
    light_xlwings().serve(sys.argv[1])
