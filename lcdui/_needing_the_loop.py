"""A plain function that fails in its thread because it makes a future or a task.

`lambda: client.set(5)` cannot be told beforehand from a function that blocks. It is called again
on the loop, but only if its traceback shows that nothing would be done twice.
"""

import dis
import inspect
from types import TracebackType

from lcdui._errors import LcduiError

_NO_LOOP = ("no running event loop", "there is no current event loop")
_STATEMENT_ENDS = ("STORE_", "DELETE_", "POP_TOP")


def require_fresh_start(error: RuntimeError, name: str) -> None:
    """Raise, unless the function only lacked the loop, and had done nothing else yet."""
    if not str(error).lower().startswith(_NO_LOOP):
        raise error
    step = error.__traceback__
    while step:
        module = step.tb_frame.f_globals.get("__name__", "")
        if module.partition(".")[0] not in ("lcdui", "asyncio") and not _undo(step):
            raise LcduiError(
                f"{name} needs the event loop; a plain function runs in a thread, "
                "so make it an async def, and await the call"
            ) from error
        step = step.tb_next


def _undo(step: TracebackType) -> bool:
    """Possible only in its first statement, and if its earlier calls only made coroutines."""
    operations = dis.get_instructions(step.tb_frame.f_code)
    *before, _ = (each.opname for each in operations if each.offset <= step.tb_lasti)
    calls = sum(name.startswith("CALL") for name in before)
    given = step.tb_next.tb_frame.f_locals.values() if calls and step.tb_next else ()
    arguments = [each for one in given for each in (one if type(one) is tuple else [one])]
    coroutines = set(filter(inspect.iscoroutine, arguments))
    for coroutine in coroutines:
        coroutine.close()
    return calls == len(coroutines) and not any(name.startswith(_STATEMENT_ENDS) for name in before)
