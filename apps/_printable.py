def printable(text: str) -> str:
    """Words from a user, a file or a device must not reach a terminal as escape sequences."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))
