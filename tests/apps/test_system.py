import shutil
import socket
import subprocess
import sys
from ipaddress import IPv4Address
from unittest.mock import AsyncMock

import anyio
import pytest

from lcdui import App, Display
from lcdui.apps import cli, system
from lcdui.apps.system._readings import Computer
from lcdui.testing import Pilot

pytestmark = pytest.mark.asyncio

GIB = 1 << 30


def route(interface, network, mask, metric):
    network, mask = (int.from_bytes(IPv4Address(a).packed, sys.byteorder) for a in (network, mask))
    return f"{interface}\t{network:08X}\t00000000\t0001\t0\t0\t{metric}\t{mask:08X}\t0\t0\t0\n"


def trie(*addresses):
    own = "".join(f"   |-- {ip}\n      /32 host LOCAL\n" for ip in ("127.0.0.1", *addresses))
    table = f"  +-- 0.0.0.0/0 3 0 5\n{own}   |-- 192.168.1.255\n      /32 link BROADCAST\n"
    return f"Main:\n{table}Local:\n{table}"


LINK_LOCAL = "fe80000000000000021122fffe334455 02 40 20 80 wlan0\n"
PI = {
    "proc/stat": "cpu  100 0 100 700 100 0 0 0 0 0\ncpu0 100 0 100 700 100 0 0 0 0 0\n",
    "proc/loadavg": "0.42 1.50 12.25 1/123 4567\n",
    "proc/meminfo": "MemTotal: 1048576 kB\nMemFree: 1000 kB\nMemAvailable: 786432 kB\n",
    "proc/uptime": f"{3 * 86400 + 4 * 3600 + 12 * 60 + 5}.25 1000.00\n",
    "proc/net/fib_trie": trie("172.17.0.1", "192.168.1.20"),
    "proc/net/route": "Iface\tDestination\n"
    + route("docker0", "172.17.0.0", "255.255.0.0", 0)
    + route("wlan0", "0.0.0.0", "0.0.0.0", 600)
    + route("wlan0", "192.168.1.0", "255.255.255.0", 600),
    "proc/net/if_inet6": LINK_LOCAL,
    "sys/class/thermal/thermal_zone0/type": "acpitz\n",
    "sys/class/thermal/thermal_zone0/temp": "27800\n",
    "sys/class/thermal/thermal_zone1/type": "cpu-thermal\n",
    "sys/class/thermal/thermal_zone1/temp": "48312\n",
}


@pytest.fixture(autouse=True)
def runner(monkeypatch):
    """No test may reach the real command."""
    mock = AsyncMock(return_value=subprocess.CompletedProcess([], 0, b"", b""))
    monkeypatch.setattr(anyio, "run_process", mock)
    return mock


@pytest.fixture
def real_panel(monkeypatch, runner):
    monkeypatch.setattr(Display, "simulated", False)


@pytest.fixture
def write(monkeypatch, tmp_path):
    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    monkeypatch.setattr(system, "Computer", lambda: Computer(tmp_path))
    monkeypatch.setattr(socket, "gethostname", lambda: "boiler")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: (32 * GIB, 6 * GIB, 24 * GIB))
    return write


def panel(size="16x2"):
    return Pilot(system.make_app(), f"pcf8574,size={size}")


async def tour(pilot):
    pages = []
    for _ in range(6):
        pages.append([row.rstrip() for row in pilot.rows])
        await pilot.turn(1)
    return pages


async def agree_to(pilot, label):
    await pilot.press()
    await pilot.choose(label)
    pilot.expect_text(f"{label}?")
    await pilot.turn(1)
    await pilot.press()


async def test_pages_on_two_rows(write):
    write(PI)
    async with panel() as pilot:
        network, cpu, heat, memory, disk, uptime = await tour(pilot)
    assert network == ["⌂ boiler", "192.168.1.20"]
    assert cpu == ["⚙ CPU        20%", "               ▂"]
    assert heat[0] == "🌡 Temp    48.3°C"
    assert (memory[0], memory[1][-4:]) == ("▣ RAM  768M free", " 25%")
    assert (disk[0], disk[1][-4:]) == ("📁 Disk  24G free", " 20%")
    assert uptime == ["⌛ Uptime", "       3d 4h 12m"]


async def test_pages_on_four_rows(write):
    write(PI)
    async with panel("20x4") as pilot:
        network, cpu, heat, memory, _, uptime = await tour(pilot)
    assert network == ["⌂ boiler", "192.168.1.20   wlan0", "172.17.0.1   docker0", ""]
    assert cpu[3] == "Load  0.42 1.50 12.2"
    assert heat == ["🌡 Temperature", "", "   █▂█ █〓█ ▔〓█°", "     █ █▂█.▂▂█ C"]
    assert memory[2:] == ["Used            256M", "Free            768M"]
    assert uptime[0] == "⌛ Uptime      3 days"


async def test_pages_turn_by_themselves_and_follow_the_readings(write):
    write(PI)
    async with panel() as pilot:
        await pilot.wait(3)
        write({"proc/stat": "cpu  190 0 100 710 100 0 0 0 0 0\n"})
        await pilot.wait(2.5)
        pilot.expect("⚙ CPU        90%", "             ▂ ▇")


@pytest.mark.parametrize("size", ["8x2", "16x1", "16x2", "20x4"])
@pytest.mark.parametrize("content", [None, "", "what\n", "a b c d e f g h i\n" * 2])
async def test_a_missing_or_strange_source_reads_na(write, monkeypatch, caplog, size, content):
    write({} if content is None else dict.fromkeys(PI, content))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: (0, 0, 0))
    async with panel(size) as pilot:
        network, *others = ["".join(page) for page in await tour(pilot)]
    assert all("n/a" in page for page in others)
    assert "n/a" in network or (content is not None and "No netw" in network)
    assert not caplog.records


async def test_the_address_follows_the_network(write):
    write({**PI, "proc/net/fib_trie": trie()})
    async with panel() as pilot:
        pilot.expect(..., "No network")
        write({"proc/net/if_inet6": LINK_LOCAL + f"20010db8{7:024x} 02 40 00 80 eth0\n"})
        await pilot.wait(2.5)
        pilot.expect(..., "2001:db8::7 eth0")


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's /proc")
async def test_this_computer_can_be_read():
    computer = Computer()
    assert 0 <= computer.cpu() <= 1
    assert 0 < computer.memory().used < computer.memory().total
    assert computer.uptime() > 0


@pytest.mark.parametrize("label", ["Reboot", "Shut down"])
async def test_a_simulated_panel_runs_nothing(runner, label):
    async with panel() as pilot:
        await agree_to(pilot, label)
        await pilot.wait_for("only simulated", within=5)
    runner.assert_not_called()


async def test_presses_alone_never_agree(runner, real_panel):
    async with panel() as pilot:
        for _ in range(6):
            await pilot.press()
        pilot.expect_text("Reboot?")
    runner.assert_not_called()


@pytest.mark.parametrize(
    ("label", "verb", "words"),
    [("Reboot", "reboot", "Rebooting"), ("Shut down", "poweroff", "Shutting down")],
)
async def test_the_command_runs_and_the_glass_says_so(runner, real_panel, label, verb, words):
    async with panel() as pilot:
        await agree_to(pilot, label)
        pilot.expect_text(words)
        pilot.app.exit(pilot.app.farewell)  # As SIGTERM does.
        await pilot.wait(1)
    assert pilot.text.strip() == words
    assert [call.args for call in runner.call_args_list] == [
        (["systemctl", "--no-ask-password", verb],)
    ]


async def hang(*_, **__):
    await anyio.sleep_forever()


@pytest.mark.parametrize(
    ("outcome", "reason"),
    [
        ([subprocess.CompletedProcess([], 1, b"", b"Failed: Access denied\n")], "Access denied"),
        ([subprocess.CompletedProcess([], 3, b"", b"")], "exit status 3"),
        (FileNotFoundError(2, "No such file"), "systemctl: No such file"),
        (hang, "no answer in 30 s"),
    ],
)
async def test_a_failure_shows_its_reason(runner, real_panel, outcome, reason):
    runner.side_effect = outcome
    async with panel("20x4") as pilot:
        await agree_to(pilot, "Reboot")
        await pilot.wait(31)
        pilot.expect_text(f"Reboot failed: {reason}")
        assert pilot.app.farewell == "Stopped"


async def test_the_command_line_starts_it(monkeypatch):
    started = []
    monkeypatch.setattr(App, "run", lambda app: started.append(app))
    assert cli.main(["system", "--simulate"]) == 0
    assert [item.label for item in started[0].menu.items] == ["Reboot", "Shut down"]


def hwmon(number, name, *sensors):
    """Each sensor is a label, if it has one, and its reading."""
    folder = f"sys/class/hwmon/hwmon{number}"
    files = {f"{folder}/name": f"{name}\n"}
    for place, (label, celsius) in enumerate(sensors, 1):
        files[f"{folder}/temp{place}_input"] = f"{celsius}000\n"
        files |= {f"{folder}/temp{place}_label": f"{label}\n"} if label else {}
    return files


DUMMY_ZONE = {name: text for name, text in PI.items() if "zone1" not in name}
NOT_THE_PROCESSOR = hwmon(0, "acpitz", ("", 28)) | hwmon(1, "nvme", ("Composite", 35))


@pytest.mark.parametrize(
    ("files", "shown"),
    [
        (hwmon(2, "coretemp", ("Package id 0", 61), *[("Core", 55)] * 11), "61.0"),
        (hwmon(2, "coretemp", ("Core 0", 55), ("Core 1", 61)), "61.0"),
        (
            hwmon(2, "coretemp", ("Package id 0", 50)) | hwmon(3, "coretemp", ("Package id 1", 61)),
            "61.0",
        ),
        (hwmon(2, "k10temp", ("Tctl", 81), ("Tdie", 61)), "61.0"),  # Tctl may have an offset.
        (hwmon(2, "k10temp", ("Tctl", 61), ("Tccd1", 64)), "61.0"),
        (hwmon(2, "k10temp", ("", 61)), "61.0"),
        (hwmon(12, "zenpower", ("Tdie", 61), ("Tctl", 81)), "61.0"),
        (hwmon(2, "cpu_thermal", ("", 61)), "61.0"),
        (hwmon(2, "nct6775", ("SYSTIN", 30), ("CPUTIN", 61)), "61.0"),
        (hwmon(2, "nct6775", ("CPUTIN", 127)) | hwmon(3, "k10temp", ("Tctl", 61)), "61.0"),
        (hwmon(2, "coretemp", ("Package id 0", "?"), ("Core 0", 61)), "61.0"),
        (PI | hwmon(2, "nct6775", ("CPUTIN", 127)), "48.3"),
        ({}, "27.8"),
    ],
)
async def test_the_temperature_is_the_processors_wherever_that_is(write, files, shown):
    write(DUMMY_ZONE | NOT_THE_PROCESSOR | files)
    async with panel() as pilot:
        await pilot.turn(2)
        pilot.expect(f"🌡 Temp    {shown}°C", ...)


def link(name, ip=None, *, state="up", device=False, lower=()):
    folder = f"sys/class/net/{name}"
    files = {f"{folder}/operstate": f"{state}\n"}
    files |= {f"{folder}/device/uevent": ""} if device else {}
    return name, ip, files | {f"{folder}/lower_{each}/uevent": "" for each in lower}


def network(*links, gateway=None):
    files, routes = dict(PI), "Iface\tDestination\n"
    for name, ip, own in links:
        files |= own
        if ip:
            routes += route(name, f"{ip.rpartition('.')[0]}.0", "255.255.255.0", 0)
    routes += route(gateway, "0.0.0.0", "0.0.0.0", 100) if gateway else ""
    ips = [ip for _, ip, _ in links if ip]
    return files | {"proc/net/route": routes, "proc/net/fib_trie": trie(*ips)}


LAN, CABLE = "192.168.1.20", link("eth0", device=True)
WIRED = link("eth0", LAN, device=True)
DOCKER = link("docker0", "172.17.0.1", lower=["veth1"]), link("veth1")


@pytest.mark.parametrize(
    ("files", "shown"),
    [
        (network(*DOCKER, WIRED), LAN),
        (network(*DOCKER, WIRED, gateway="eth0"), LAN),
        (network(link("podman0", "10.88.0.1"), WIRED), LAN),
        (network(link("veth0", "10.0.0.1"), link("tun0", "10.8.0.2", state="unknown"), WIRED), LAN),
        (network(link("eth1", "10.0.0.1", device=True, state="down"), WIRED), LAN),
        (network(*DOCKER, CABLE, link("br0", LAN, lower=["eth0", "veth1"])), LAN),
        (
            network(
                *DOCKER,
                CABLE,
                link("bond0", lower=["eth0"]),
                link("br0", LAN, lower=["bond0"]),
            ),
            LAN,
        ),
        (network(*DOCKER, link("usb0", LAN, device=True, state="unknown")), LAN),
        (network(*DOCKER, link("eth0", "169.254.3.4", device=True)), "169.254.3.4"),
        (network(link("eth1", "169.254.3.4", device=True), WIRED), LAN),
        (network(*DOCKER, link("eth0", LAN)), LAN),  # In a container, the way out is a veth.
        (network(*DOCKER, link("br0", LAN), gateway="br0"), LAN),
        (network(link("mybridge", "10.0.0.1"), *DOCKER, WIRED), LAN),
        (network(*DOCKER, CABLE, link("virbr0", LAN, lower=["eth0"])), LAN),
        (network(link("eth1", LAN, state="down"), link("wlan0", LAN, device=True)), LAN),
        (PI | {"proc/net/route": network(*DOCKER, WIRED)["proc/net/route"]}, LAN),  # No /sys.
        (network(*DOCKER, CABLE), "No network"),
        (network(link("eth0", LAN, device=True, state="down"), gateway="eth0"), "No network"),
    ],
)
async def test_the_first_address_is_one_that_another_computer_can_reach(write, files, shown):
    write(files)
    async with panel() as pilot:
        assert pilot.rows[1].startswith(shown)


async def test_an_ipv6_address_comes_before_dockers_bridge(write):
    inet6 = f"fd00{1:028x} 03 40 00 80 docker0\n20010db8{7:024x} 02 40 00 80 eth0\n"
    write(network(*DOCKER, CABLE) | {"proc/net/if_inet6": inet6})
    async with panel() as pilot:
        pilot.expect(..., "2001:db8::7 eth0")
