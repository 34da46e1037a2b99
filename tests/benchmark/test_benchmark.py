"""The benchmark's own parts work. Nothing here depends on how fast they are."""

import logging

import pytest

from tests.benchmark.contenders import CONTENDERS, frame_costs
from tests.benchmark.frames import FRAMES
from tests.benchmark.soak import soak

pytestmark = pytest.mark.asyncio


@pytest.mark.parametrize(("name", "size"), [("lcdui", 11), ("luma.lcd", 24), ("RPLCD", 336)])
async def test_each_contender_draws_the_frame_that_is_measured(name, size):
    frames = {"clock": FRAMES["a clock digit"]}
    cost = (await frame_costs(CONTENDERS[name], 100_000, frames, repeats=1))["clock"]
    assert (cost.right, cost.bytes) == (True, size)


async def test_use_and_faults_leave_no_tasks_or_memory_behind(caplog):
    caplog.set_level(logging.CRITICAL + 1, "lcdui")  # Kept records would count as growth.
    _, second, third = await soak(periods=3, hours=15, hour=60)
    assert third.tasks == second.tasks
    assert third.blocks - second.blocks < 500
