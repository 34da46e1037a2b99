import shlex
from types import SimpleNamespace

import pytest

from lcdui.apps.cli import main


@pytest.fixture
def service(capsys):
    def run(*words):
        status = main(["service", *words])
        text, errors = capsys.readouterr()
        pairs = [line.split("=", 1) for line in text.splitlines() if line[:1].isalpha()]
        settings = dict(pairs)
        return SimpleNamespace(
            status=status,
            text=text,
            errors=errors,
            get=settings.get,
            command=shlex.split(settings.get("ExecStart", "")),
            environment=dict(
                shlex.split(v)[0].split("=", 1) for k, v in pairs if k == "Environment"
            ),
        )

    return run
