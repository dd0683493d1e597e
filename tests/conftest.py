"""What makes the whole of the tests end sooner."""

import gc


def pytest_collection_modifyitems(items):
    """Starts the long tests first, or the other workers would idle while the last of them waits for the real clock."""
    items.sort(key=lambda item: item.get_closest_marker("long") is None)


def pytest_collection_finish():
    """Keeps the garbage collector from visiting thousands of collected tests again and again."""
    gc.freeze()
