"""Keeps the garbage collector from visiting thousands of collected tests again and again."""

import gc


def pytest_collection_finish():
    gc.freeze()
