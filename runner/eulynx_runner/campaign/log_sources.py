"""The places from which a device's log is read: a file, a program's output or a serial port."""

import os
import stat
from collections.abc import Callable
from pathlib import Path
from typing import Protocol

from eulynx_model.errors import UsageError
from eulynx_model.profile.logs import Log
from eulynx_transport.system import kill_with_children, start_apart


class Source(Protocol):
    def read(self, most: int) -> bytes:
        """Returns what is new, which may be nothing. Raises OSError once the source has gone."""

    def close(self) -> None: ...


def opener(log: Log) -> Callable[[], Source]:
    """Returns a function that opens the log, as often as it is lost. Both raise OSError or UsageError."""
    if log.file:
        source = _File(log.file)
        return lambda: source
    return (lambda: _Port(log)) if log.serial else (lambda: _Program(log))


class _File:
    """Follows a file from its present end. It is kept closed, so that its writer can replace or shorten it."""

    def __init__(self, path: Path) -> None:
        self._path, self._inode, self._offset = path, 0, 0
        path.parent.stat()  # the file itself may appear only when the device starts
        if path.exists():
            found = path.stat()
            if not stat.S_ISREG(found.st_mode):
                raise UsageError(f"{path} is not a regular file; for a port, write serial in place of file")
            self._inode, self._offset = found.st_ino, found.st_size
            self.read(0)

    def read(self, most: int) -> bytes:
        with self._path.open("rb") as file:
            found = os.fstat(file.fileno())
            if found.st_ino != self._inode or found.st_size < self._offset:
                self._inode, self._offset = found.st_ino, 0
            file.seek(self._offset)
            data = file.read(most)
        self._offset += len(data)
        return data

    def close(self) -> None:
        pass


class _Program:
    def __init__(self, log: Log) -> None:
        self._process = start_apart(list(log.command), log.folder, one_pipe=True)

    def read(self, most: int) -> bytes:
        assert self._process.stdout
        if data := self._process.stdout.read(most):
            return data
        raise OSError(f"the command ended with status {self._process.wait()}")

    def close(self) -> None:
        if self._process.returncode is None:
            kill_with_children(self._process)
            self._process.wait()


class _Port:
    def __init__(self, log: Log) -> None:
        try:
            import serial
        except ImportError:
            raise UsageError("a serial port needs pyserial: pip install 'eulynx-conformance[serial]'") from None
        self._port = serial.Serial(None, log.baud, timeout=0)
        self._port.port, self._port.dtr, self._port.rts = log.serial, False, False  # many boards reset on these lines
        try:
            self._port.open()
        except ValueError as error:
            raise OSError(str(error)) from None

    def read(self, most: int) -> bytes:
        return bytes(self._port.read(most))

    def close(self) -> None:
        self._port.close()
