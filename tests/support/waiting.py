"""Waiting for what a test cannot await."""

import asyncio


async def until(condition, seconds=30):
    """Raises TimeoutError."""
    async with asyncio.timeout(seconds):
        while not condition():
            await asyncio.sleep(0.005)
