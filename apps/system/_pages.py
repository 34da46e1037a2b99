"""The system panel's pages. Each has a heading with its figure, and uses what rows are left."""

import socket

from lcdui import Canvas, Widget
from lcdui.apps.system._readings import Address, Computer, Usage
from lcdui.widgets import BigText, Label, ProgressBar, Sparkline, Ticker, icons

_COOL, _HOT = 30, 85  # A Pi is throttled hard at 85°C.
_TALL = 4
_SHORT_TITLES = {"Temperature": "Temp", "Memory": "RAM", "Uptime": "Up"}


def _size(count: float) -> str:
    for unit in "KMGT":
        count /= 1024
        if count < 999.5 or unit == "T":
            break
    return f"{count:.{int(count < 9.95)}f}{unit}"


class Page(Widget):
    def update(self, computer: Computer) -> None:
        """Take a reading. It runs in a thread, whether or not the page shows."""
        raise NotImplementedError

    @property
    def _missing(self) -> str:
        return self.translated("n/a")

    def _heading(self, canvas: Canvas, icon: str, title: str, figure: str = "") -> None:
        """The figure comes first, and then the longest title that fits beside it."""
        cells = canvas.cells(figure)
        canvas.text(cells, align="right")
        room = canvas.area(width=canvas.width - len(cells) - bool(cells))
        title, short = map(self.translated, (title, _SHORT_TITLES.get(title, title)))
        titles = map(canvas.cells, (f"{icon} {title}", f"{icon} {short}", short))
        room.text(next((each for each in titles if len(each) <= room.width), icon))


class NetworkPage(Page):
    def __init__(self) -> None:
        self._name = Label()
        self._lines = [Ticker(mode="bounce") for _ in range(_TALL - 1)]
        self.addresses: list[Address] | None = None

    def update(self, computer: Computer) -> None:
        self._name.text = f"{icons.HOME} {socket.gethostname()}"
        self.addresses = computer.addresses()

    def render(self, canvas: Canvas) -> None:
        addresses = self.addresses
        top = int(canvas.height > 1)
        canvas.area(height=top).draw(self._name)
        if not addresses:
            words = self._missing if addresses is None else self.translated("No network")
            canvas.text(words, row=top, ellipsis=True)
            return
        for row, (line, (ip, interface)) in enumerate(zip(self._lines, addresses, strict=False)):
            area = canvas.area(row=top + row, height=int(top + row < canvas.height))
            if len(ip) + len(interface) < area.width:
                area.text(interface, align="right")
            line.text = ip
            area.draw(line)


class CpuPage(Page):
    def __init__(self) -> None:
        self._history = Sparkline(min=0, max=1)
        self.figure = self.load = ""

    def update(self, computer: Computer) -> None:
        busy, load = computer.cpu(), computer.load()
        self._history.append(busy)
        self.figure = self._missing if busy is None else f"{busy:.0%}"
        self.load = " ".join(f"{each:.2f}"[:4].rstrip(".") for each in load or ()) or self._missing

    def render(self, canvas: Canvas) -> None:
        self._heading(canvas, icons.GEAR, "CPU", self.figure)
        has_foot = canvas.height >= _TALL
        canvas.area(row=1, height=canvas.height - 1 - has_foot).draw(self._history)
        if has_foot:
            name = canvas.cells(self.translated("Load"))
            if len(name) + len(canvas.cells(self.load)) < canvas.width:
                canvas.text(name, row=canvas.height - 1)
            canvas.text(self.load, row=canvas.height - 1, align="right")


class TemperaturePage(Page):
    def __init__(self) -> None:
        self._big = BigText()
        self._bar = ProgressBar(frame=True)
        self.figure = ""

    def update(self, computer: Computer) -> None:
        celsius = computer.temperature()
        self._bar.value = 0 if celsius is None else (celsius - _COOL) / (_HOT - _COOL)
        self.figure = self._big.text = self._missing if celsius is None else f"{celsius:.1f}°C"

    def render(self, canvas: Canvas) -> None:
        if canvas.height >= _TALL:
            self._heading(canvas, icons.THERMOMETER, "Temperature")
            canvas.area(row=2).draw(self._big)
        else:
            self._heading(canvas, icons.THERMOMETER, "Temperature", self.figure)
            if self.figure != self._missing:
                canvas.area(row=1).draw(self._bar)


class _UsagePage(Page):
    icon: str
    title: str

    def __init__(self) -> None:
        self._bar = ProgressBar(frame=True, percent=True)
        self.usage: Usage | None = None

    def render(self, canvas: Canvas) -> None:
        if (usage := self.usage) is None:
            self._heading(canvas, self.icon, self.title, self._missing)
            return
        self._bar.value = usage.used / usage.total
        free = _size(usage.total - usage.used)
        if canvas.height >= _TALL:
            self._heading(canvas, self.icon, self.title, _size(usage.total))
            for row, (name, size) in enumerate((("Used", _size(usage.used)), ("Free", free)), 2):
                canvas.text(self.translated(name), row=row)
                canvas.text(size, row=row, align="right")
        else:
            figure = self.translated("{size} free").format(size=free)
            self._heading(canvas, self.icon, self.title, figure if canvas.width >= 16 else "")
        canvas.area(row=1, height=1).draw(self._bar)


class MemoryPage(_UsagePage):
    icon, title = "▣", "Memory"

    def update(self, computer: Computer) -> None:
        self.usage = computer.memory()


class DiskPage(_UsagePage):
    icon, title = icons.FOLDER, "Disk"

    def update(self, computer: Computer) -> None:
        self.usage = computer.disk()


class UptimePage(Page):
    def __init__(self) -> None:
        self._big = BigText()
        self.seconds: int | None = None

    def update(self, computer: Computer) -> None:
        self.seconds = computer.uptime()

    def render(self, canvas: Canvas) -> None:
        if (seconds := self.seconds) is None:
            self._heading(canvas, icons.HOURGLASS, "Uptime", self._missing)
            return
        days, hours, minutes = seconds // 86400, seconds // 3600 % 24, seconds // 60 % 60
        if canvas.height >= _TALL:
            figure = self.translated("{count} days" if days > 1 else "1 day").format(count=days)
            self._heading(canvas, icons.HOURGLASS, "Uptime", figure if days else "")
            self._big.text = f"{hours}h {minutes:02}m"
            canvas.area(row=2).draw(self._big)
            return
        parts = [f"{days}d", f"{hours}h", f"{minutes}m"][0 if days else 1 if hours else 2 :]
        figure = " ".join(parts if len(" ".join(parts)) <= canvas.width else parts[:2])
        self._heading(canvas, icons.HOURGLASS, "Uptime", figure if canvas.height == 1 else "")
        canvas.text(figure, row=1, align="right")
