"""The one family of errors that the command line and the web show as plain messages."""

from pathlib import Path


class KosError(Exception):
    """Something was refused. The message says what, and how to put it right."""


class InputError(KosError):
    """A file cannot be used."""

    def __init__(self, file: str, cause: str, place: str | None = None) -> None:
        super().__init__(file, cause, place)
        self.file, self.cause, self.place = file, cause, place

    def __str__(self) -> str:
        where = f"{self.file}, {self.place}" if self.place else self.file
        return f"{where}: {self.cause}"


class NotationError(KosError):
    """A class number is not valid in its notation system."""


class NotFoundError(KosError):
    """No scheme, class or document has the name that was asked for."""


class ConflictError(KosError):
    """The thing to be changed was changed by someone else meanwhile."""


class LimitError(KosError):
    """Input or work went past a named limit."""


class UnavailableError(KosError):
    """The service cannot answer now, but may soon."""


class DamagedError(KosError):
    """A file of the data folder is not as kos left it. The message names it, for the operator."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(path, cause)
        self.path, self.cause = path, cause

    def __str__(self) -> str:
        return f"{self.path} {self.cause}. Run kos verify to check the data folder"


class DeniedError(DamagedError):
    """This user may not read a file of the data folder, which may well be sound."""

    def __str__(self) -> str:
        return f"{self.path} {self.cause}. Run kos as the folder's owner, or give this user access"
