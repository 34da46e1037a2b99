import json
from argparse import SUPPRESS, ArgumentParser, Namespace
from typing import Any

from lcdui import LcduiError
from lcdui.apps._printable import printable, printable_lines
from lcdui.control import send

_COMMANDS = {
    "list": ("", "print every key, with its value and what it takes"),
    "get": ("key", "print a value"),
    "set": ("key value", "change a setting, as a person would"),
    "run": ("key", "start an action"),
    "watch": ("", "print each value, and then each change"),
    "screen": ("", "print what the panel shows"),
    "light": ("value", "hold the light on or off, or at a percentage, until auto"),
    "toast": ("text", "show a message for a moment"),
    "alert": ("text", "show a message until somebody answers it; this does not wait"),
    "answer": ("", "answer the alert or the alarm that shows, as a press would"),
}
_FIELDS = ("key", "value", "text", "yes", "wait")
_METAVARS = {"light": "on|off|auto|PERCENT"}
_MOST_OPTIONS = 6
_WIDEST_COLUMN = 32


def add_arguments(parser: ArgumentParser) -> None:
    parser.set_defaults(app=None, json=False)
    commands = parser.add_subparsers(metavar="COMMAND", dest="command", required=True)
    parsers = {name: commands.add_parser(name, help=text) for name, (_, text) in _COMMANDS.items()}
    for name, (fields, _) in _COMMANDS.items():
        for field in fields.split():
            parsers[name].add_argument(field, metavar=_METAVARS.get(name, field.upper()))
    parsers["run"].add_argument("--yes", action="store_true", help="answer its question with yes")
    for name in ("set", "run"):
        parsers[name].add_argument(
            "--wait", action="store_true", help="stay until the work has ended, and fail if it does"
        )
    parsers["watch"].add_argument("keys", metavar="KEY", nargs="*", help="only these")
    for each in (parser, *parsers.values()):  # Before the command, or after it.
        each.add_argument("--app", metavar="NAME", default=SUPPRESS, help="which, if several run")
        each.add_argument("--json", action="store_true", default=SUPPRESS, help="print JSON")


def run(arguments: Namespace) -> None:
    given = vars(arguments)
    fields = {name: given[name] for name in _FIELDS if name in given}
    if arguments.command == "watch":
        _watch(arguments)
        return
    answer = next(send(arguments.command, app=arguments.app, **fields))
    if fields.get("wait"):
        if answer != "done":
            raise LcduiError("it has begun, but the app runs an lcdui with no --wait; restart it")
    elif answer is None:
        pass
    elif arguments.json:
        print(json.dumps(answer))
    elif arguments.command == "get":
        if answer.get("value") is None:
            reason = "is an action; run it" if answer["type"] == "action" else "has no value now"
            raise LcduiError(f"{answer['key']!r} {reason}")
        print(printable_lines(_bare(answer["value"])))
    else:
        for line in answer if arguments.command == "screen" else _table(answer):
            print(printable(line))


def _watch(arguments: Namespace) -> None:
    for key in arguments.keys:  # A wrong key would only be silent.
        next(send("get", app=arguments.app, key=key))
    printed: dict[str, str] = {}
    for update in send("watch", app=arguments.app):
        gone = [{"key": key, "removed": True} for key in update["removed"]]
        for entry in (*gone, *update["changed"]):
            key = entry["key"]
            if arguments.keys and key not in arguments.keys:
                continue
            if arguments.json:
                print(json.dumps(entry), flush=True)
            elif "value" in entry and printed.get(key) != (value := _bare(entry["value"])):
                printed[key] = value
                print(printable(f"{key}={value}"), flush=True)


def _bare(value: Any) -> str:
    """As `set` takes it."""
    if isinstance(value, list) and all(_is_a_word(each) for each in value):
        return ",".join(value)
    if value is None or isinstance(value, str):
        return value or ""
    return json.dumps(value, ensure_ascii=False)


def _is_a_word(value: object) -> bool:
    return isinstance(value, str) and value == value.strip(" [") != "" and "," not in value


def _table(entries: list[dict[str, Any]]) -> list[str]:
    cells = [(e["key"], _bare(e.get("value")), e["label"], _takes(e)) for e in entries]
    rows = [list(map(printable, row)) for row in [("KEY", "VALUE", "LABEL", "TAKES"), *cells]]
    widths = [min(_WIDEST_COLUMN, max(map(len, column))) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _takes(entry: dict[str, Any]) -> str:
    words = entry["type"]
    if options := [_bare(option["value"]) for option in entry.get("options", ())]:
        more = ["..."] * (len(options) > _MOST_OPTIONS)
        words += " " + "|".join(options[:_MOST_OPTIONS] + more)
    if "min" in entry:
        words += f" {entry['min']} to {entry['max']}"
    if entry.get("step", 1) != 1:
        words += f" by {entry['step']}"
    notes = {"hidden": "hidden", "disabled": "disabled", "needs_yes": "needs --yes"}
    return ", ".join([words, *(note for name, note in notes.items() if entry.get(name))])
