"""The kinds of item that only a menu file has."""

from collections.abc import Awaitable, Callable
from typing import Any

from lcdui import widgets


class CommandAction(widgets.Action):
    """With `ask`, which makes a setting, it first asks for the value that `run` gets."""

    def __init__(
        self,
        label: str,
        run: Callable[[Any], Awaitable[None]],
        ask: Callable[[], Any] | None = None,
        **options: Any,
    ) -> None:
        super().__init__(label, self._run_with_answer, **options)
        self._run_command, self._make_question = run, ask
        self._given: Any = None
        self._is_asking = False

    def activate(self) -> None:
        if self.running or self._is_asking:
            return
        if self._make_question is None:
            super().activate()
        else:
            self._is_asking = True
            self.app.start_task(self._ask_first, self._make_question())

    async def _ask_first(self, setting: Any) -> None:
        try:
            self._given = await self.app.ask(widgets.Prompt(setting))
        finally:
            self._is_asking = False
        if self._given is not None:
            super().activate()

    async def _run_with_answer(self) -> None:
        given, self._given = self._given, None
        await self._run_command(given)


class SampledReading(widgets.Reading):
    """A remote gets its bare value, while the glass shows it with its unit."""

    def __init__(
        self, label: str, sample: Callable[[], Awaitable[tuple[object, str]]], **options: Any
    ) -> None:
        self._sample, self._latest = sample, ""
        super().__init__(label, self._bare_value, format=lambda _: self._latest, **options)

    async def _bare_value(self) -> object:
        value, self._latest = await self._sample()
        return value

    def summary(self) -> str:
        return super().summary() or self._latest  # With no value there is still a "?" to show.


class TopMenu(widgets.Menu):
    """`when_reached` is called at the start of a run that has a remote."""

    when_reached: Callable[[], None]

    def remote_handle(self) -> Any:
        self.when_reached()
        return super().remote_handle()


class PinRow(widgets.PinEntry):
    """With `on_change`, a lock holds the accepted PIN and not this row, which only edits it."""

    def remote_handle(self) -> Any:
        if (handle := super().remote_handle()) and self.children:
            (handle.guards,) = self.children
        return handle


class LanguageChoice(widgets.Choice[str]):
    """The app speaks the language that it holds."""

    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, on_change=self._speak, **options)

    def on_attach(self) -> None:
        super().on_attach()
        self.app.language = self.value

    async def _speak(self, code: str) -> None:
        self.app.language = code
