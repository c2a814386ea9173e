"""Non-life insurance mathematics as Excel worksheet functions."""

from xl_nonlife.core.errors import InputError, NoAnswerError, NonlifeError

__version__ = "0.2.0"
__all__ = ["InputError", "NoAnswerError", "NonlifeError", "__version__"]
