"""A reason in English, which can be said again in another language."""

from collections.abc import Callable, Mapping


class Phrase(str):
    template: str
    figures: Mapping[str, object]

    def __str__(self) -> str:
        return self  # So that it is still a phrase after `str(ValueError(phrase))`.


def phrase(template: str, /, **figures: object) -> str:
    """`template.format(**figures)`. A remote looks the template up, and then fills it in."""
    text = Phrase(template.format(**figures))
    text.template, text.figures = template, figures
    return text


def said(text: str, translated: Callable[[str], str]) -> str:
    """A figure may itself be a phrase. Any other is data, and stays as it is."""
    if not isinstance(text, Phrase):
        return translated(text)
    figures = {
        name: said(figure, translated) if isinstance(figure, Phrase) else figure
        for name, figure in text.figures.items()
    }
    return translated(text.template).format(**figures)
