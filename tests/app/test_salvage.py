import json
import os
import re
from pathlib import Path

import pytest

from lcdui import App
from lcdui._app import settings_file
from lcdui._app.salvage import salvage
from lcdui.testing import Pilot
from lcdui.widgets import Label

FORMAT_1 = Path(__file__).with_name("data") / "settings-format-1.json"


def file_with(line):
    return f'{{\n "format": 1,\n "values": {{\n  "a": 1,\n  {line}\n  "z": 2,\n }}\n}}'


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ('"b": 21.5', 21.5),
        ('"b": "x // y", // "b": 3', "x // y"),
        ("'b': 'say \"hi\"', # why", 'say "hi"'),
        ("“b”: “Café”,", "Café"),
        ("b: [True, False, None,], /* c */", [True, False, None]),
        ('"b": {"c": ["d" "e"],},', {"c": ["d", "e"]}),
    ],
)
def test_a_slip_costs_nothing(line, value):
    document, doubts = salvage(file_with(line).encode())
    assert (document["values"], doubts) == ({"a": 1, "b": value, "z": 2}, [])


@pytest.mark.parametrize(
    "value",
    [
        *("21,5,", "05,", "1 200", "6:30,", "on,", "", '"open,', '"a "b" c",', '"Café",'),
        *("[1, 05],", "[1 200],", "[1, 2,", "[1,,2],", '{"c": 1,5},', r'"C:\dir",'),
    ],
)
def test_a_doubtful_value_alone_is_left_out(value):
    document, (doubt,) = salvage(file_with(f'"b": {value}').encode("cp1252"))
    assert document["values"] == {"a": 1, "z": 2}
    assert doubt.startswith("line 5")


def test_no_cut_and_no_lost_mark_gives_a_wrong_value():
    whole = json.loads(FORMAT_1.read_bytes())["values"] | {"d": {"e": 12}, "f": 345}
    raw = json.dumps({"format": 1, "values": whole}, indent=2, ensure_ascii=False).encode()
    cut = [raw[:end] for end in range(len(raw))]
    slips = [raw[: m.start()] + raw[m.end() :] for m in re.finditer(rb"[][,}]|:(?= )", raw)]
    for damaged in cut + slips:
        values = salvage(damaged)[0].get("values", {})
        assert values == {key: whole[key] for key in values}, damaged
    assert salvage(raw[:-1].replace(b"345", b"345,")[:-4])[0]["values"] == whole


@pytest.mark.asyncio
async def test_it_is_mended_once_even_if_the_first_repair_fails(tmp_path, monkeypatch, caplog):
    def refuse(*_):
        raise OSError("full")

    (path := tmp_path / "s.json").write_text(original := file_with('"b": 05,'))
    for write in (refuse, settings_file.write, settings_file.write):
        monkeypatch.setattr(settings_file, "write", write)
        async with Pilot(app := App(Label()), state=path):
            assert dict(app.settings) == {"a": 1, "z": 2}
    assert sorted(os.listdir(tmp_path)) == ["s.json", "s.json.damaged"]
    assert (tmp_path / "s.json.damaged").read_text() == original
    assert caplog.text.count("left out line 5") == 1


@pytest.mark.asyncio
async def test_a_file_spoilt_during_a_run_loses_nothing(tmp_path):
    async with Pilot(app := App(Label()), state=(path := tmp_path / "s.json")) as pilot:
        app.settings["b"] = 7
        await pilot.wait(1)
        path.write_text(file_with('"b": 21,5,'))
        app.settings["c"] = 3
    assert json.loads(path.read_text())["values"] == {"a": 1, "b": 7, "c": 3, "z": 2}
