import re
from collections.abc import Callable
from urllib.parse import quote, unquote


def with_files_at(url: str, find: Callable[[str], object]) -> str:
    """A broker's URL, with each file that it names replaced by what `find` makes of it."""
    broker, mark, options = url.partition("?")
    found = re.sub(
        r"(?<![^&])(ca|password_file)=([^&]+)",
        lambda option: f"{option[1]}={quote(str(find(unquote(option[2]))))}",
        options,
    )
    return broker + mark + found
