"""How to let a user open a device that is root's."""

import grp


def advise_rule(match: str, file: str, then: str) -> str:
    """With the group of serial ports, which `lcdui service` gives a unit."""
    groups = {group.gr_name for group in grp.getgrall()}
    group = "uucp" if "uucp" in groups and "dialout" not in groups else "dialout"
    return (
        f'put the line `{match}, GROUP="{group}", MODE="0660"` in /etc/udev/rules.d/{file}, '
        f"{then}, run `sudo usermod -aG {group} $USER`, and log in again"
    )
