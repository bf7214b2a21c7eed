"""For tests of asynchronous code."""

import asyncio
from concurrent.futures import ThreadPoolExecutor


def run_apart(scene):
    """In a thread of its own, since the browser tests leave an event loop running in this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, scene).result()
