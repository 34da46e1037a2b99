"""The tables of `_schema` as a JSON Schema, by which an editor completes and checks a menu file."""

from typing import Any

from lcdui.apps.kiosk import _addresses as a
from lcdui.apps.kiosk import _deeds as d
from lcdui.apps.kiosk import _schema as tables
from lcdui.apps.kiosk import _values as v
from lcdui.apps.kiosk._template import template

Shape = dict[str, Any]


def _either(*shapes: Shape) -> Shape:
    return {"anyOf": list(shapes)}


def _typed(*types: str, **more: Any) -> Shape:
    return {"type": types[0] if len(types) == 1 else list(types), **more}


def _table_of(shape: Shape) -> Shape:
    return _typed("object", additionalProperties=shape)


def _one_or_more(shape: Shape) -> Shape:
    return _either(shape, _typed("array", items=shape))


def _defined(name: str) -> Shape:
    return {"$ref": f"#/definitions/{name}"}


_TEXT, _FLAG, _NUMBER = _typed("string"), _typed("boolean"), _typed("number")
_SCALAR = _typed("string", "number", "boolean")
_WORDS = _either(_TEXT, _table_of(_TEXT))
_REFERENCE = _typed("string", pattern=r"^\{[^{}:]+\}$")
_SECONDS = _typed("number", minimum=0.1)
_ARGUMENT = _typed("string", "integer")
_COMMAND = _typed("array", items=_ARGUMENT, minItems=1)
_OPTION = _typed("object", properties={"value": _SCALAR, "label": _WORDS})
_OPTIONS = _either(_typed("array", items=_either(_SCALAR, _OPTION)), _table_of(_SCALAR))
_GESTURES = {"properties": dict.fromkeys(d.GESTURES, _TEXT), "additionalProperties": False}
_SECRET = {"properties": {"file": _TEXT, "prefix": _TEXT}, "additionalProperties": False}

_SHAPES: dict[v.Reader, Shape] = {
    **dict.fromkeys([v.text, v.filled_text, v.pattern, v.language, v.key, template], _TEXT),
    **dict.fromkeys([v.time_of_day, v.date, v.duration, a.topic], _TEXT),
    **dict.fromkeys([v.words, v.filled_words, tables.TEMPLATE], _WORDS),
    **dict.fromkeys([v.digits, v.pin_or_spec], _ARGUMENT),
    **dict.fromkeys([v.options, v.languages], _OPTIONS),
    **dict.fromkeys([v.scalar, a.payload], _SCALAR),
    v.anything: {},
    a.json: {},
    v.flag: _FLAG,
    v.flag_or_text: _either(_FLAG, _WORDS),
    v.flag_or_name: _typed("boolean", "string"),
    v.flag_or_address: _typed("boolean", "string", "integer"),
    **dict.fromkeys([v.texts, v.keys], _one_or_more(_TEXT)),
    v.scalars: _one_or_more(_SCALAR),
    v.number: _NUMBER,
    v.positive: _typed("number", exclusiveMinimum=0),
    v.limit: _either(_NUMBER, _REFERENCE),
    v.reference: _REFERENCE,
    v.hours: {"enum": [12, 24]},
    v.parser: {"enum": list(v.PARSERS)},
    v.device_class: _typed("string", pattern="^[a-z0-9_]*$"),
    v.state_class: {"enum": ["measurement", "measurement_angle", "total", "total_increasing", ""]},
    v.seconds: _SECONDS,
    v.seconds_or_none: _typed("number", minimum=0),
    v.seconds_or_never: _either(_SECONDS, {"const": False}),
    v.broker: _typed("string", pattern="^mqtts?://"),
    d.bindings: _table_of(_either(_TEXT, _typed("object", **_GESTURES))),
    d.environment: _table_of(_ARGUMENT),
    d.command: _COMMAND,
    d.command_or_field: _either(_COMMAND, _REFERENCE),
    d.command_or_message: _either(_COMMAND, _defined("message")),
    d.condition: _either(_FLAG, _COMMAND, _defined("tests")),
    a.url: _typed("string", pattern="^https?://"),
    a.headers: _table_of(_either(_TEXT, _typed("object", required=["file"], **_SECRET))),
}


def json_schema() -> Shape:
    """Draft 7, which editors' TOML plug-ins read. It has keys and types in lower case only."""
    sections = {name: _table_of(_defined(name)) for name in ("menu", "home", "feed", "alarm")}
    bound = _typed("number", "string")
    tests = {"above": bound, "below": bound, "not": _one_or_more(_SCALAR), "known": _FLAG}
    tests["between"] = _typed("array", items=bound, minItems=2, maxItems=2)
    deeper = _either(_SCALAR, _typed("array"), _defined("tests"))
    definitions = {
        "menu": _by_type(tables.IN_MENU, otherwise=_untyped_item()),
        "home": _by_type(tables.ON_HOME),
        "ask": _by_type(tables.ASKED),
        "feed": _by_key(tables.FEEDS),
        "message": _by_key(tables.MESSAGES),
        "alarm": _closed(tables.ALARMS["alarm"]),
        "tests": _table_of(deeper) | {"properties": tests},
    }
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "lcdui menu file"}
    return head | _closed(tables.FILE, **sections) | {"definitions": definitions}


def _shape_of(key: str, read: v.Reader) -> Shape:
    if isinstance(read, v.Whole):
        return _typed("integer", minimum=read.low, maximum=read.high)
    return _defined("ask") if key == "ask" else _SHAPES[read]


def _closed(kind: tables.Kind, **instead: Shape) -> Shape:
    properties = {key: _shape_of(key, read) for key, read in kind.keys.items()} | instead
    required = [key for key in kind.required if key != "options" or "load" not in kind.keys]
    table = _typed("object", properties=properties, additionalProperties=False)
    return table | ({"required": required} if required else {})


def _submenu() -> Shape:
    """An item in it may be called after one of its keys, as `[menu.settings.timeout]` is."""
    table = _closed(tables.IN_MENU["menu"]) | {"additionalProperties": _defined("menu")}
    own = {key: _either(shape, _defined("menu")) for key, shape in table["properties"].items()}
    return table | {"properties": own}


def _untyped_item() -> Shape:
    runs = {"required": ["run"], "properties": {"run": _SHAPES[d.command_or_message]}}
    return {"if": runs, "then": _closed(tables.IN_MENU["action"]), "else": _submenu()}


def _by_type(kinds: dict[str, tables.Kind], otherwise: Shape | None = None) -> Shape:
    cases = [
        {
            "if": {"properties": {"type": {"const": name}}, "required": ["type"]},
            "then": _submenu() if name == "menu" else _closed(kind),
        }
        for name, kind in kinds.items()
    ]
    typed = {"required": ["type"]}
    rest = {"if": typed, "else": otherwise} if otherwise else typed
    return _typed("object", properties={"type": {"enum": list(kinds)}}, allOf=[*cases, rest])


def _by_key(kinds: dict[str, tables.Kind]) -> Shape:
    return {"oneOf": [_closed(kind) for kind in kinds.values()]}
