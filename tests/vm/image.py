"""Build the guest's disks from Debian's packages. This needs root on an amd64 Debian 12.

The kernel is only unpacked here, and no module is loaded. What is built is kept in TMPDIR/lcdui-vm
and built again when its inputs change. `root/` is laid over the guest's files, and `modules/` has
the parts that a Pi would have wired to it.
"""

import fcntl
import hashlib
import lzma
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent
CHECKOUT = HERE.parents[1]
CACHE = Path(tempfile.gettempdir(), "lcdui-vm")
SERIES = "6.12"
PACKAGES = (
    "python3 python3-evdev systemd systemd-sysv udev dbus polkitd libpam-systemd kmod sudo procps "
    "gpiod i2c-tools busybox-static"
)
BOOT_MODULES = "virtio_blk crc32c_generic ext4"
MODULES = f"{BOOT_MODULES} configfs i2c-dev i2c-stub evdev uinput autofs4 binfmt_misc"
# Debian builds none of these, so they come from its source package.
SOURCES = (
    "drivers/auxdisplay/charlcd.c",
    "drivers/auxdisplay/charlcd.h",
    "drivers/auxdisplay/hd44780.c",
    "drivers/auxdisplay/hd44780_common.c",
    "drivers/auxdisplay/hd44780_common.h",
    "drivers/gpio/gpio-pcf857x.c",
    "drivers/gpio/gpio-sim.c",
    "drivers/gpio/gpiolib.h",
    "kernel/irq/irq_sim.c",
    "drivers/input/misc/rotary_encoder.c",
)
SET_UP = """
groupadd -f -r gpio && groupadd -f -r i2c
useradd -m -s /bin/bash -G gpio,i2c,input,dialout pi
useradd -m -s /bin/bash -G i2c visitor
systemctl mask serial-getty@ttyS0 getty-static getty@tty1 e2scrub_reap apt-daily.timer \
    apt-daily-upgrade.timer
"""
# Programs that run in the guest, from /opt/lcdui/tests.
GUEST_PROGRAMS = (*(HERE / "programs").glob("*.py"), HERE.parent / "kernel/rules.py")


def build_system():
    """The folder of the kernel, its initrd and the root disk."""
    CACHE.mkdir(exist_ok=True)
    with open(CACHE / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # Each of pytest's workers comes here.
        for_kernel, for_debian = (SERIES, SOURCES), (PACKAGES, SET_UP)
        for_modules = for_kernel, _contents("modules/*")
        _cached(_kernel, for_kernel)
        _cached(_modules, for_modules)
        _cached(_debian, for_debian)
        own_files = _contents("root/**/*"), _contents("init")
        return _cached(_system, for_modules, for_debian, MODULES, own_files)


def build_venv(folder):
    """The second disk, /opt/lcdui: this checkout as a user installs it."""
    venv, copy = folder / "venv", folder / "checkout"
    litter = shutil.ignore_patterns(".*", "build", "tests", "*.egg-info", "__pycache__")
    shutil.copytree(CHECKOUT, copy, symlinks=True, ignore=litter)
    python = (CACHE / "debian/usr/bin/python3").resolve()
    packages, pip = venv / "lib" / python.name / "site-packages", [sys.executable, "-m", "pip"]
    _run(*pip, "wheel", "--no-deps", "-w", folder, copy)
    [wheel] = folder.glob("*.whl")
    for_guest = ["--python-version", python.name.removeprefix("python"), "--only-binary=:all:"]
    _run(*pip, "install", "--no-compile", "--target", packages, *for_guest, f"{wheel}[serial]")
    _run(python, "-m", "compileall", "-q", "-s", venv, "-p", "/opt/lcdui", packages)
    (venv / "pyvenv.cfg").write_text("home = /usr/bin\ninclude-system-site-packages = true\n")
    (venv / "bin").mkdir()
    launcher = (packages / "bin/lcdui").read_text().partition("\n")[2]
    (venv / "bin/lcdui").write_text(f"#!/opt/lcdui/bin/python\n{launcher}")
    (venv / "bin/lcdui").chmod(0o755)
    (venv / "bin/python").symlink_to("/usr/bin/python3")
    shutil.copytree(copy / "examples", venv / "examples")
    (venv / "tests").mkdir()
    for program in GUEST_PROGRAMS:
        shutil.copy(program, venv / "tests")
    _run("chmod", "-R", "a+rX", venv)
    _run("mke2fs", "-q", "-t", "ext4", "-d", venv, folder / "venv.img", "200M")
    return folder / "venv.img"


def _run(*command, cwd=None, feed=None):
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=cwd, input=feed, capture_output=True, umask=0o022)
    if done.returncode:
        said = (done.stdout + done.stderr)[-4000:].decode(errors="replace")
        raise RuntimeError(f"{' '.join(words)} failed:\n{said}")
    return done.stdout


def _contents(pattern):
    files = sorted(path for path in HERE.glob(pattern) if path.is_file())
    return [(str(path.relative_to(HERE)), path.read_text()) for path in files]


def _cached(build, *inputs):
    """The folder that `build` fills."""
    folder = CACHE / build.__name__.lstrip("_")
    stamp, key = folder.with_suffix(".stamp"), hashlib.sha256(repr(inputs).encode()).hexdigest()
    if not (stamp.exists() and stamp.read_text() == key):
        stamp.unlink(missing_ok=True)
        _run("rm", "-rf", "--one-file-system", folder)
        _run("mkdir", folder)
        build(folder)
        stamp.write_text(key)
    return folder


def _kernel(folder):
    needs = _run("apt-cache", "depends", f"linux-image-{SERIES}-amd64").decode()
    version = re.search(r"Depends: linux-image-(\S+)-amd64", needs)[1]
    names = [f"image-{version}-amd64", f"headers-{version}-amd64", f"headers-{version}-common"]
    names += [f"kbuild-{version}", f"source-{SERIES}"]
    _run("apt-get", "download", *(f"linux-{name}" for name in names), cwd=folder)
    for package in folder.glob("*.deb"):
        _run("dpkg-deb", "-x", package, folder)
        package.unlink()
    archive = folder / f"usr/src/linux-source-{SERIES}.tar.xz"
    wanted = (f"linux-source-{SERIES}/{path}" for path in SOURCES)
    (folder / "sources").mkdir()
    _run("tar", "xf", archive, "--occurrence", "--transform=s,.*/,sources/,", *wanted, cwd=folder)
    archive.unlink()
    makefile = folder / f"usr/src/linux-headers-{version}-amd64/Makefile"
    makefile.write_text(makefile.read_text().replace(" /usr/src/", f" {folder}/usr/src/"))


def _modules(folder):
    for sources in CACHE / "kernel/sources", HERE / "modules":
        shutil.copytree(sources, folder, dirs_exist_ok=True)
    [headers] = CACHE.glob("kernel/usr/src/linux-headers-*-amd64")
    _run("make", "-C", headers, f"M={folder}", "CONFIG_DEBUG_INFO_BTF_MODULES=", "modules")


def _debian(folder):
    _bootstrap(folder, PACKAGES, "--variant=essential")
    _run("chroot", folder, "sh", "-ec", SET_UP)
    _bootstrap(folder / "opt/i386", "python3 python3-evdev", "--variant=extract", "--arch=i386")


def _bootstrap(folder, packages, *options):
    """From the Debian archives that this computer's apt uses."""
    form = "deb $(REPO_URI) $(RELEASE) main"
    found = _run("apt-get", "indextargets", "--format", form, "Origin: Debian").decode()
    sources = sorted(set(found.splitlines()))
    suite = min((line.split()[2] for line in sources), key=len)
    include = "--include=" + ",".join(packages.split())
    _run("mmdebstrap", "--skip=chroot/mount", include, *options, suite, folder, *sources)


def _system(folder):
    root, initrd = folder / "root", folder / "initrd"
    _run("cp", "-a", CACHE / "debian", root)
    _run("cp", "-r", "--no-preserve=mode", HERE / "root", folder)
    _run("chmod", "-R", "a+x", root / "usr/local/bin")
    _run("mkdir", "-p", root / "opt/lcdui", initrd / "dev", initrd / "new")
    _run("chroot", root, "systemctl", "enable", "board", "agent")
    version = _install_modules(root, initrd)

    for program in HERE / "init", root / "bin/busybox":
        shutil.copy(program, initrd)
    names = "\n".join(os.listdir(initrd)).encode()
    (folder / "initrd.cpio").write_bytes(_run("cpio", "-o", "-H", "newc", cwd=initrd, feed=names))
    shutil.copy(CACHE / f"kernel/boot/vmlinuz-{version}", folder / "vmlinuz")
    _run("mke2fs", "-q", "-t", "ext4", "-d", root, folder / "root.img", "1G")
    _run("rm", "-rf", "--one-file-system", root, initrd)


def _install_modules(root, initrd):
    """Only those that the guest uses, with what they depend on. Returns the kernel's version."""
    [shipped] = CACHE.glob("kernel/**/lib/modules/*/kernel")
    version = shipped.parent.name
    installed = root / "usr/lib/modules" / version
    installed.mkdir(parents=True)
    for file in *shipped.parent.glob("modules.*"), *CACHE.glob("modules/*.ko"):
        shutil.copy(file, installed)
    packed = {path.name.split(".")[0].replace("-", "_"): path for path in shipped.rglob("*.ko.xz")}
    order = []

    def add(name):
        name = name.replace("-", "_")
        if name in packed and name not in order:
            code = lzma.decompress(packed[name].read_bytes())
            for need in re.search(rb"depends=([^\0]*)", code)[1].decode().split(","):
                add(need)
            (installed / f"{name}.ko").write_bytes(code)
            order.append(name)

    for name in BOOT_MODULES.split():
        add(name)
    for place, name in enumerate(order):
        shutil.copy(installed / f"{name}.ko", initrd / f"{place:02}.ko")
    for name in MODULES.split():
        add(name)
    _run("chroot", root, "depmod", version)
    return version
