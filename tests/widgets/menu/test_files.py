import os
import threading

import pytest

from lcdui.widgets import FilePicker, Menu
from tests.widgets.menu.helpers import pilot_for, store, stored

pytestmark = pytest.mark.asyncio


@pytest.fixture
def music(tmp_path):
    folder = tmp_path / "music"
    (folder / "jazz").mkdir(parents=True)
    for name in ("B.MP3", "a.mp3", "notes.txt", ".hidden.mp3", "jazz/c.mp3", "../secret.mp3"):
        (folder / name).touch()
    (folder / "leak.mp3").symlink_to(tmp_path / "secret.mp3")
    (folder / "out").symlink_to(tmp_path)
    (folder / "loop.mp3").symlink_to(folder / "loop.mp3")
    os.mkfifo(folder / "pipe.mp3")
    return folder


def picker(folder, value=None):
    return FilePicker("Song", folder, value, pattern="*.mp3", key="song")


async def test_it_lists_folders_then_matching_files_and_nothing_outside(music):
    async with pilot_for(Menu(picker(music)), "16x4") as pilot:
        await pilot.press()
        pilot.expect("----- Song -----", "▶jazz         →", " a.mp3", " B.MP3         ▼")
        await pilot.turn(3)
        pilot.expect_text("▶Cancel")


@pytest.mark.parametrize("size", ["8x2", "16x1", "20x4"])
async def test_a_file_is_picked_stored_relative_and_found_again(music, tmp_path, size):
    item, path = picker(music, "B.MP3"), tmp_path / "s.json"
    async with pilot_for(Menu(item), size, knob=True, state=path) as pilot:
        await pilot.press()
        pilot.expect_text("▶B.MP3")
        await pilot.choose("jazz", "Back", "jazz", "c.mp3")
        assert "Song" in pilot.text and "c.mp3" in pilot.text
    assert (item.value, stored(path)) == (music / "jazz/c.mp3", {"song": "jazz/c.mp3"})
    moved = music.rename(tmp_path / "moved")
    async with pilot_for(Menu(item := picker(moved)), state=path):
        assert item.value == moved / "jazz/c.mp3"


@pytest.mark.parametrize(
    "value",
    ["../secret.mp3", "leak.mp3", "out/secret.mp3", "/x.mp3", "notes.txt", "", "a\0.mp3", 7],
)
async def test_no_value_leads_out_of_the_folder(music, tmp_path, value):
    with pytest.raises(ValueError, match="'Song': "):
        picker(music, value)
    item = picker(music)
    async with pilot_for(Menu(item), state=store(tmp_path / "s.json", song=value)) as pilot:
        pilot.expect_text("Song was reset")
    assert item.value is None


async def test_what_becomes_a_link_after_the_listing_is_refused(music, tmp_path):
    item = picker(music)
    async with pilot_for(Menu(item), "20x4") as pilot:
        await pilot.press()
        (music / "jazz").rename(tmp_path / "jazz")
        (music / "jazz").symlink_to(tmp_path / "jazz")
        (music / "a.mp3").unlink()
        (music / "a.mp3").symlink_to(tmp_path / "secret.mp3")
        await pilot.choose("jazz")
        pilot.expect_text("Not available")
        await pilot.choose("Back", "a.mp3")
        pilot.expect_text("Not available")
    assert item.value is None


async def test_a_missing_folder_can_be_tried_again(tmp_path):
    async with pilot_for(Menu(picker(tmp_path / "usb")), "20x4") as pilot:
        await pilot.press()
        pilot.expect_text("No such file or directory")
        (tmp_path / "usb").mkdir()
        await pilot.choose("Retry")
        pilot.expect_text("(empty)")


async def test_an_unreadable_folder_says_so_and_is_read_off_the_loop(music, monkeypatch):
    threads = []

    def refuse(_):  # Permissions would not stop root.
        threads.append(threading.current_thread())
        raise PermissionError(13, "Permission denied")

    async with pilot_for(Menu(picker(music)), "20x4") as pilot:
        await pilot.press()
        with monkeypatch.context() as patch:
            patch.setattr(os, "scandir", refuse)
            await pilot.choose("jazz")
        pilot.expect_text("Permission denied")
        await pilot.choose("Back")
        pilot.expect_text("▶jazz")
    assert threads and threading.current_thread() not in threads


async def test_a_huge_folder_lists_its_first_names_and_says_so(tmp_path):
    for number in range(10_005):
        (tmp_path / f"{number:05}.mp3").touch()
    async with pilot_for(Menu(picker(tmp_path, "09999.mp3")), "40x2", patience=30) as pilot:
        await pilot.press()
        pilot.expect_text("▶09999.mp3")
        await pilot.turn(1)
        pilot.expect_text("Only the first 10000 are listed")


async def test_a_name_that_is_not_utf8_survives_a_restart(tmp_path):
    (song := tmp_path / os.fsdecode(b"caf\xe9.mp3")).touch()
    path = tmp_path / "s.json"
    async with pilot_for(Menu(picker(tmp_path)), state=path) as pilot:
        await pilot.press()
        await pilot.press()
        pilot.expect_text(".mp3")
    async with pilot_for(Menu(item := picker(tmp_path)), state=path):
        assert item.value == song
