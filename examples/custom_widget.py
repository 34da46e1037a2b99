"""A widget of your own: a tuning dial that the knob moves."""

from lcdui import App, Canvas, Event, Turn, Widget


class Dial(Widget):
    tenths = 1000

    def render(self, canvas: Canvas) -> None:
        canvas.text(f"{self.tenths / 10:.1f} MHz", align="center")
        canvas.text("·" * canvas.width, row=1)
        canvas.text("▲", col=(self.tenths - 875) * (canvas.width - 1) // 205, row=1)

    def handle(self, event: Event) -> bool:
        if isinstance(event, Turn):
            self.tenths = max(875, min(1080, self.tenths + event.amount(span=205)))
        return isinstance(event, Turn)


App(Dial()).run()
