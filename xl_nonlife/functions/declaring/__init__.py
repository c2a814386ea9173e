"""The machinery that declares a worksheet function: its signature, docstring, example and argument types."""
