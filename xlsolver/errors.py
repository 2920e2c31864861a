"""Every fault that a user can mend. A message names the cause, the cell where there is one, and the remedy."""

# Excel Solver's result codes for a model that cannot be taken.
NOT_LINEAR = 7
ERROR_VALUE = 9
INVALID_MODEL = 13
MISSING_BOUND = 18


class XlsolverError(Exception):
    """Root of all errors that xlsolver raises on purpose. `code` is Excel Solver's result code."""

    code: int = INVALID_MODEL

    def __init__(self, message: str, code: int | None = None) -> None:
        super().__init__(message)
        if code is not None:
            self.code = code


class FileError(XlsolverError):
    """A file cannot be read or written."""


class FormulaError(XlsolverError):
    """A formula that the model needs cannot be calculated."""


class ModelError(XlsolverError):
    """The Solver model is missing or makes no sense, or the chosen engine cannot take it."""


class InputError(XlsolverError):
    """An option, a setting or a table of data is wrong."""
