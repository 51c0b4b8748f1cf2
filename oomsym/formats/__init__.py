"""Diagram files: one module for each format, from bytes to the model and back."""

import os
from importlib import import_module
from pathlib import Path
from types import ModuleType

from oomsym.diagrams import Diagram
from oomsym.errors import OomsymError, brief, located, suggestion
from oomsym.files import PathLike, decode, read_bytes, write_whole

# Each module has `read(path)`, and `write(diagram)` if the format can be written.
_MODULES = {
    ".toml": "toml",
    ".xdsl": "xdsl",
    ".bifxml": "bifxml",
    ".xml": "bifxml",
    ".xmlbif": "bifxml",
    ".uai": "uai",
    ".id": "uai",
    ".pvo": "uai",
}
WRITABLE = ("toml", "xdsl", "bifxml")


def examples() -> dict[str, Path]:
    """The shipped diagrams, by name."""
    paths = Path(__file__).parents[1].joinpath("examples").glob("*.toml")
    return dict(sorted((path.stem, path) for path in paths))


def load(path: PathLike) -> Diagram:
    """Read a diagram from a file, or a shipped example by its name.

    >>> load("oil-wildcatter").decisions
    ('Test', 'Drill')
    """
    name, shipped = os.fspath(path), examples()
    file = shipped[name] if name in shipped and not os.path.isfile(name) else Path(name)
    with located(name):
        if not file.suffix and not os.path.exists(file):
            raise OomsymError(f"there is no such file or example{suggestion(name, shipped)}")
        format = _MODULES.get(file.suffix.lower()) or _guess(file)
        diagram: Diagram = _module(format).read(file)
        return diagram


def dumps(diagram: Diagram, format: str = "toml") -> str:
    if format not in WRITABLE:
        raise OomsymError(f"a diagram is written as {', '.join(WRITABLE)}, not as {brief(format)}")
    text: str = _module(format).write(diagram)
    return text


def save(diagram: Diagram, path: PathLike, format: str | None = None) -> None:
    """Write a diagram, by default in the format that the extension names."""
    suffix = Path(path).suffix.lower()
    with located(os.fspath(path)):
        text = dumps(diagram, format or _MODULES.get(suffix, suffix))
    write_whole(path, text)


def _module(format: str) -> ModuleType:
    return import_module(f"{__name__}.{format}")


def _guess(file: Path) -> str:
    """The format of a file with another extension, such as .txt."""
    read_once = not file.is_file() and file.exists() and not file.is_dir()
    text = "" if read_once else decode(read_bytes(file)).lstrip().lower()
    for mark, format in (("<smile", "xdsl"), ("<bif", "bifxml")):
        if text.startswith("<") and mark in text:
            return format
    if read_once or "utility" in text:
        return "toml"
    raise OomsymError(f"the format is not known; the extensions read are {', '.join(_MODULES)}")
