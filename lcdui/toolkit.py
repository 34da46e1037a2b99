"""What the built-in widgets and apps are made with, beyond `lcdui` itself. Yours may use it too."""

from typing import TYPE_CHECKING

from lcdui._app.call_queue import CallQueue
from lcdui._app.hiding import is_hidden
from lcdui._app.last_words import show_failure
from lcdui._app.notices import ruled
from lcdui._app.widget import require_widget
from lcdui._calls import Caller
from lcdui._checks import is_async, require_callable, require_function, require_interval
from lcdui._compositor.canvas import Align
from lcdui._compositor.frame import TIMER_SLACK
from lcdui._concurrency import wall_time
from lcdui._errors import describe, nearest, suggest
from lcdui._lazy import lazy_exports
from lcdui._phrases import phrase
from lcdui._secrets import keep_secret, without_secrets
from lcdui._text.blocks import COLUMNS_LIT, ROWS_LIT
from lcdui._text.glyph import Cell, structure_glyph
from lcdui._values.gate import pass_gate
from lcdui._values.reads import Reads

if TYPE_CHECKING:
    from lcdui._remote.handle import Handle
    from lcdui._remote.mqtt.client import mqtt_messages, mqtt_publish
    from lcdui._remote.mqtt.url import check_broker
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "_remote.handle": "Handle",
            "_remote.mqtt.client": "mqtt_messages mqtt_publish",
            "_remote.mqtt.url": "check_broker",
        },
    )

__all__ = [
    "COLUMNS_LIT",
    "ROWS_LIT",
    "TIMER_SLACK",
    "Align",
    "CallQueue",
    "Caller",
    "Cell",
    "Handle",
    "Reads",
    "check_broker",
    "describe",
    "is_async",
    "is_hidden",
    "keep_secret",
    "mqtt_messages",
    "mqtt_publish",
    "nearest",
    "pass_gate",
    "phrase",
    "require_callable",
    "require_function",
    "require_interval",
    "require_widget",
    "ruled",
    "show_failure",
    "structure_glyph",
    "suggest",
    "wall_time",
    "without_secrets",
]
