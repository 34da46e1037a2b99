"""What can be read without doubt from a settings file that is no longer JSON."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

_TOKEN = re.compile(
    r"""(?P<gap>[\s\ufeff]+ | //[^\n]* | (?<!["'”’])\#[^\n]* | /\*.*?(?:\*/|\Z) | ```\w*)
    | (?P<text>"(?:[^"\\\n]|\\[^\n])*" | '(?:[^'\\\n]|\\[^\n])*'
        | [“”„"](?:[^“”"\\\n]|\\[^\n])*[“”"] | [‘’](?:[^‘’\\\n]|\\[^\n])*[‘’])
    | (?P<unclosed>["'“”„‘’][^\n]*)
    | (?P<mark>[][{}:,=])
    | (?P<word>(?:(?!//|/\*)[^][{}:,=\s"'“”„‘’])+)""",
    re.VERBOSE | re.DOTALL,
)
_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]{1,2})?")
_WORDS = {"true": True, "false": False, "null": None, "none": None}
_DOUBT = object()


class _Token(NamedTuple):
    kind: str  # A mark is its own kind.
    text: str
    line: int
    is_spaced: bool


def salvage(
    raw: bytes, note_lost: Callable[[str], None] = lambda key: None
) -> tuple[dict[str, Any], list[str]]:
    """The document without its doubtful settings, and a remark on each. Their keys are noted."""
    text = raw.decode(json.detect_encoding(raw), "replace").rstrip("\0")
    if "values" in text:
        with suppress(RecursionError):
            reader = _Reader(re.sub(r"\r\n?", "\n", text))
            document = reader.document()
            for key in reader.lost:
                note_lost(key)
            return document, reader.doubts
    return {}, []


class _Reader:
    def __init__(self, text: str) -> None:
        self.doubts: list[str] = []
        self.lost: list[str] = []
        self._indents = [len(line) - len(line.lstrip()) for line in text.split("\n")]
        self._tokens: list[_Token] = []
        self._at, line, is_spaced = 0, 0, False
        for match in _TOKEN.finditer(text):
            if (kind := str(match.lastgroup)) != "gap":
                kind = match[0].replace("=", ":") if kind == "mark" else kind
                self._tokens.append(_Token(kind, match[0], line, is_spaced))
            line, is_spaced = line + match[0].count("\n"), kind == "gap"
        self._end = _Token("end", "", line, True)
        kinds = [token.kind for token in self._tokens]
        self._lacks_a_brace = kinds[-1:] == ["}"] and kinds.count("{") > kinds.count("}")

    def document(self) -> dict[str, Any]:
        while not (self._peek() is self._end or self._is_key()):
            self._take()
        document = self._members(0)
        while self._take() is not self._end:
            if self._is_key():
                self._doubt(self._peek(), "is after the closing brace")
        return document

    def _peek(self, ahead: int = 0) -> _Token:
        place = self._at + ahead
        return self._tokens[place] if place < len(self._tokens) else self._end

    def _take(self) -> _Token:
        token, self._at = self._peek(), self._at + 1
        return token

    def _is_key(self) -> bool:
        token = self._peek()
        is_name = token.kind == "text" or (token.kind == "word" and token.text[0].isalpha())
        return is_name and self._peek(1).kind == ":"

    def _doubt(self, token: _Token, why: str) -> None:
        self.doubts.append(f"line {token.line + 1}: {token.text[:60]!r} {why}")

    def _members(self, depth: int) -> dict[str, Any]:
        """Up to the closing brace. Below the settings themselves, a doubt stays in as _DOUBT."""
        members: dict[str, Any] = {}
        if (stray := self._skip_to_key()) and depth > 1:
            members[""] = _DOUBT
        elif stray:
            self._doubt(stray, "is not a setting")
        while self._is_key():
            name, colon = self._take(), self._take()
            key = _scalar(name) if name.kind == "text" else name.text
            if depth == 0 and key == "values" and self._peek().kind == "{":
                self._take()
                members[key] = self._members(1)
                self._take()
                self._skip_to_key()
                continue
            is_missing = self._is_key() and self._peek().line > colon.line
            value = _DOUBT if is_missing else self._value(max(depth, 1))
            # What follows may be the rest of it, as in 21,5.
            if self._skip_to_key() or key is _DOUBT or repr(members.get(key, value)) != repr(value):
                value = _DOUBT
            members[key] = value
            if value is _DOUBT and depth <= 1:
                why = "is not in UTF-8" if "\ufffd" in self._text_since(name) else "is in doubt"
                self._doubt(name, why)
                self.lost += [key] if isinstance(key, str) else []
        return {key: each for key, each in members.items() if each is not _DOUBT or depth > 1}

    def _text_since(self, first: _Token) -> str:
        start = min(self._at, len(self._tokens)) - 1
        while self._tokens[start] is not first:
            start -= 1
        return "".join(token.text for token in self._tokens[start : self._at])

    def _skip_to_key(self) -> _Token | None:
        """Returns the first thing on the way that is not a comma or a cut-off key."""
        stray = None
        while not (self._is_key() or (token := self._peek()).kind in ("}", "end")):
            before = self._tokens[self._at - 1].kind
            is_last = self._peek(1) is self._end
            is_cut_key = is_last and before == "," and token.kind in ("text", "unclosed")
            if token.kind != "," and not is_cut_key:
                stray = stray or token
            if token.kind in ("{", "["):
                self._value(2)
            else:
                self._take()
        return stray

    def _value(self, depth: int) -> Any:
        if self._peek().kind in ("}", "end"):
            return _DOUBT
        token = self._take()
        if token.kind == "[":
            return self._list(depth)
        if token.kind == "{":
            members = self._members(depth + 1)
            is_whole = self._closes(token, self._take()) and _DOUBT not in members.values()
            return members if is_whole else _DOUBT
        may_be_cut = self._peek() is self._end and _NUMBER.fullmatch(token.text)
        return _DOUBT if may_be_cut else _scalar(token)

    def _closes(self, opener: _Token, closer: _Token) -> bool:
        """With a brace missing, only the layout shows that it has not swallowed its neighbours."""
        if closer.kind != "}" or not self._lacks_a_brace:
            return closer.kind == "}"
        return self._indents[opener.line] == self._indents[closer.line] > 0

    def _list(self, depth: int) -> Any:
        items: list[Any] = []
        while self._peek().kind not in ("]", "}", "end") and not self._is_key():
            before, token = self._tokens[self._at - 1], self._peek()
            is_split = before.kind == token.kind == "word" and before.line == token.line  # 1 200
            if is_split or not (before.kind in ("[", ",", "]", "}") or token.is_spaced):
                items.append(_DOUBT)
            items.append(self._value(depth + 1))
            if self._peek().kind == ",":
                self._take()
        if self._peek().kind != "]":
            return _DOUBT
        self._take()
        return _DOUBT if _DOUBT in items else items


def _scalar(token: _Token) -> Any:
    with suppress(ValueError):
        if token.kind == "text" and not re.search("[\0\ufffd]", token.text):
            requoted = {'"': '\\"', "\\'": "'"}
            inner = re.sub(r'\\.|"', lambda m: requoted.get(m[0], m[0]), token.text[1:-1])
            return json.loads(f'"{inner}"', strict=False)
        if _NUMBER.fullmatch(token.text):
            return json.loads(token.text)
    return _WORDS.get(token.text.lower(), _DOUBT)
