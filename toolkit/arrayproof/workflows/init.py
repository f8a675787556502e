"""Starting a new design."""

from pathlib import Path

from arrayproof.core.errors import InputError

TEMPLATE = Path(__file__).with_name("template.toml").read_text(encoding="utf-8")


def write_template(path: Path) -> Path:
    """Create a commented design file at `path`, or in it if it is a folder or has no suffix."""
    try:
        if path.is_dir() or not path.suffix:
            path /= "design.toml"
        if path.exists():
            raise InputError(f"{path} exists and is left as it is. Give another name: arrayproof init FILE")
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as stream:
            stream.write(TEMPLATE)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from error
    return path
