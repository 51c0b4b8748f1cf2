import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from oomsym.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The command line, in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, input=None):
        result = CliRunner().invoke(main, [*map(str, arguments)], input, catch_exceptions=False)
        if "--json" in arguments:
            result.lines = [json.loads(line) for line in result.stdout.splitlines()]
        return result

    return invoke


@pytest.fixture
def process(tmp_path):
    """The command line as a process of its own, for what depends on real streams or imports."""

    def invoke(*arguments, python=(), env=(), **more):
        command = [sys.executable, *python, "-m", "oomsym", *arguments]
        more = more or {"capture_output": True, "text": True}
        return subprocess.run(command, cwd=tmp_path, env=os.environ | dict(env), **more)

    return invoke
