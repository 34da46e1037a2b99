"""Text in two steps: a group of characters, then one in it."""

from collections.abc import Callable

from lcdui.widgets._menu.editor import CANCEL, DELETE, DIGITS, OK
from lcdui.widgets._menu.speller import BACK, LETTERS, Rules, Speller

# Each character starts from a-m, and each group opens at its middle. The further a group is from
# a-m the smaller it is, so that no character is more than 8 detents and 2 presses away.
_HOME = LETTERS[:13]
_GROUPS = {
    "<>(": "<>(){}[]\\|`",
    "A-M": _HOME.upper(),
    "N-Z": LETTERS[13:].upper(),
    "a-m": _HOME,
    "n-z": LETTERS[13:],
    "0-9": DIGITS + ".-",
    "␣!?": " !?@#_,:;'\"",
    "$%&": "$%&*+/=^~",
}
_GROUP_SIZE = 9


def _groups_of(alphabet: str | None) -> dict[str, str]:
    """Each group's characters by its name, which is never one character or a command."""
    if alphabet is None:
        return _GROUPS
    runs = [alphabet[at : at + _GROUP_SIZE] for at in range(0, len(alphabet), _GROUP_SIZE)]
    return {f"{run[0]}-{run[-1]}".replace(" ", "␣"): run for run in runs}


class GroupSpeller(Speller):
    def __init__(
        self,
        label: str,
        value: Callable[[], str],
        rules: Rules,
        accept: Callable[[str], None],
        cancel: Callable[[], None],
    ) -> None:
        self._groups = _groups_of(rules.alphabet)
        super().__init__(label, value, rules, accept, cancel)

    def _make_ribbon(self) -> list[str]:
        return [CANCEL, DELETE, OK, *self._groups, *self._ways_to_reveal()]

    def _first_character(self) -> int:
        names = list(self._groups)
        return self._ribbon.index(names[(len(names) - 1) // 2])

    def _leads_to(self, entry: str, wanted: str) -> bool:
        if entry == BACK:
            return wanted not in self._ribbon
        return len(wanted) == 1 and wanted in self._groups.get(entry, "")

    def _take(self, entry: str) -> None:
        if characters := self._groups.get(entry):
            self._opened, self._ribbon = self._place, [BACK, *characters]
            self._place = (len(characters) + 1) // 2
        elif entry == BACK:
            self._ribbon, self._place = self._make_ribbon(), self._opened
        else:
            super()._take(entry)

    def _add(self, character: str, *, by_key: bool) -> None:
        self._ribbon = self._make_ribbon()
        self._place = self._first_character()
        super()._add(character, by_key=by_key)
