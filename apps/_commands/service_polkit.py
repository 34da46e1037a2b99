"""The polkit rule that lets the system panel reboot. A service has no seat, so logind refuses."""

import json

# logind asks for the second of each pair while anyone is logged in, as over ssh.
_ACTIONS = ("reboot", "reboot-multiple-sessions", "power-off", "power-off-multiple-sessions")


def power_notes(unit: str, user: str) -> list[str]:
    """Comments for the unit, which hold the rule and the command that takes it out."""
    rule = [
        "polkit.addRule(function (action, subject) {",
        "    var allowed = [",
        *(f'        "org.freedesktop.login1.{action}",' for action in _ACTIONS),
        "    ];",
        f"    if (subject.user === {json.dumps(user)} && allowed.indexOf(action.id) >= 0) {{",
        "        return polkit.Result.YES;",
        "    }",
        "});",
    ]
    return [
        "Reboot and Shut down are refused without the polkit rule below. To install it, run:",
        f"  sed -n 's/^# | //p' /etc/systemd/system/{unit}.service"
        f" | sudo tee /etc/polkit-1/rules.d/50-{unit}.rules",
        *(f"| {line}" for line in rule),
    ]
