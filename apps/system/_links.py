"""What /sys says of network interfaces, to tell the way out from one that stays in the computer."""

import os
import re
from pathlib import Path

_DOWN = ("down", "lowerlayerdown", "notpresent", "dormant")  # A tunnel that works is "unknown".
_FOR_GUESTS = re.compile(
    r"docker|br-[0-9a-f]{12}|veth|virbr|vboxnet|vmnet|podman|cni|flannel|kube"
    r"|lx[cd]br|incusbr|hassio"
)
_DEEPEST = 4  # As in a bridge on a VLAN on a bond of two cards.


class Links:
    def __init__(self, root: Path) -> None:
        self._folder = root / "sys/class/net"

    def is_down(self, name: str) -> bool:
        try:
            state = (self._folder / name / "operstate").read_text("ascii", "replace")
        except OSError:
            return False
        return state.strip() in _DOWN

    def has_hardware(self, name: str, depth: int = _DEEPEST) -> bool:
        """Whether it is a network card, or a bridge, bond or VLAN that rests on one."""
        folder = self._folder / name
        if os.path.exists(folder / "device"):
            return True
        lower = (each.name.removeprefix("lower_") for each in folder.glob("lower_*"))
        return depth > 0 and any(self.has_hardware(each, depth - 1) for each in lower)

    def is_for_guests(self, name: str) -> bool:
        """Whether it leads only to this computer's containers or virtual machines.

        Only the name can tell: within a container, the real way out has no hardware either.
        """
        return bool(_FOR_GUESTS.match(name)) and not self.has_hardware(name)
