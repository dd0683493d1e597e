"""`python -m eulynx_reference.load URL`: the `[load]` command of a reference device with several configurations."""

import re
import sys
from contextlib import closing
from http.client import HTTPConnection, HTTPException

_PATIENCE_S = 60


def load(url: str) -> str | None:
    """Asks the device to load a configuration. Returns what went wrong."""
    parts = re.fullmatch(r"http://127\.0\.0\.1:(\d{1,5})(/configurations/\d+)", url)
    if parts is None or int(parts[1]) > 65535:
        return "give the URL that the reference device wrote under [load] in its profile"
    try:
        with closing(HTTPConnection("127.0.0.1", int(parts[1]), timeout=_PATIENCE_S)) as connection:
            connection.request("POST", parts[2])
            answer = connection.getresponse()
            refusal = answer.read(200).decode(errors="replace")
    except (OSError, HTTPException) as error:
        return f"the reference device does not answer at {url}: {error}; is it still running?"
    return None if answer.status == 200 else f"the reference device refused: {refusal}"


if __name__ == "__main__":
    sys.exit(load(" ".join(sys.argv[1:])))
