"""The limit on a search's memory, as `deadline` is that on its time."""

from arrayproof.core.errors import InputError

MAX_SEARCH_BYTES = 2e9  # with the program itself, that fits in 3 GB


class SearchTooLargeError(InputError):
    """A search would pass its limit on memory."""


def require_memory(size_bytes: float, what: str, cure: str) -> None:
    """Refuse a search's next step before it allocates. `what` is a plural, such as "900 unknowns"."""
    if size_bytes > MAX_SEARCH_BYTES:
        raise SearchTooLargeError(
            f"synthesis: {what} are too many for a search: they need about {size_bytes / 1e9:.1f} GB, over "
            f"the limit of {MAX_SEARCH_BYTES / 1e9:g} GB. {cure}"
        )
