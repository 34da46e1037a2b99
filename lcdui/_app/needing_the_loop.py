"""A plain function that fails in its thread because it makes a future or a task.

`lambda: client.set(5)` cannot be told beforehand from a function that blocks. It is called again
on the loop, but only if its traceback shows that no statement would be carried out twice.
"""

import dis
import traceback
import warnings
from types import TracebackType

from lcdui._errors import LcduiError

_NO_LOOP = ("no running event loop", "there is no current event loop")
_ENDS_OF_STATEMENTS = ("STORE_", "DELETE_", "POP_TOP")


def require_fresh_start(error: RuntimeError, name: str) -> None:
    """Raise, unless the function only lacked the loop, and had done nothing else yet."""
    if not str(error).lower().startswith(_NO_LOOP):
        raise error
    step = error.__traceback__
    while step:
        module = step.tb_frame.f_globals.get("__name__", "")
        if module.partition(".")[0] not in ("lcdui", "asyncio") and not _had_only_begun(step):
            raise LcduiError(
                f"{name} needs the event loop; a plain function runs in a thread, "
                "so make it an async def, and await the call"
            ) from error
        step = step.tb_next
    with warnings.catch_warnings():  # The first try may have made a coroutine, now never awaited.
        warnings.simplefilter("ignore", RuntimeWarning)
        traceback.clear_frames(error.__traceback__)


def _had_only_begun(step: TracebackType) -> bool:
    """Whether it failed in its first statement, with no call made but for the arguments."""
    operations = list(dis.get_instructions(step.tb_frame.f_code))
    *before, _ = (each.opname for each in operations if each.offset <= step.tb_lasti)
    after = (each.opname for each in operations if each.offset > step.tb_lasti)
    if any(name.startswith(_ENDS_OF_STATEMENTS) for name in before):
        return False
    is_last_call = next(after, "").startswith(("RETURN_VALUE", *_ENDS_OF_STATEMENTS))
    return is_last_call or not any(name.startswith("CALL") for name in before)
