"""All that differs between Linux, macOS and Windows: the event loop and its clock, sockets, signals, processes, locks.

Other modules use only what all three have, and ask here for the rest.
"""

import asyncio
import hashlib
import multiprocessing
import os
import signal
import socket
import struct
import subprocess
import sys
import threading
import time
from array import array
from collections.abc import Callable, Coroutine
from contextlib import suppress
from math import inf
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, Self, TypeVar, cast

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    _kernel.CreateMutexW.restype = _kernel.OpenProcess.restype = wintypes.HANDLE
    _kernel.CloseHandle.argtypes = [wintypes.HANDLE]
    _kernel.WaitForSingleObject.argtypes = [wintypes.HANDLE, wintypes.DWORD]
    _SYNCHRONIZE, _WAIT_TIMEOUT, _ALREADY_EXISTS, _ACCESS_DENIED = 0x100000, 0x102, 183, 5
else:
    import fcntl

T = TypeVar("T")

HAS_KERNEL_STAMPS = sys.platform == "linux"
"""Whether the kernel says when a datagram came, and which ICMP errors did."""
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
"""Forked processes share the memory and the imports of their parent, which must have no threads yet. Windows cannot
fork, and the system libraries of macOS do not survive it."""
WAKE_S = 0.1
"""On Windows no signal ends a wait, so the main thread must never wait for longer at a time."""


# The event loop

if sys.platform == "win32":

    class _Loop(asyncio.SelectorEventLoop):
        """Windows' default loop cannot watch a socket, and before Python 3.13 its clock moves in steps of 15.6 ms."""

        def __init__(self) -> None:
            super().__init__()
            self._clock_resolution = time.get_clock_info("perf_counter").resolution  # timers may be early by this
            ctypes.WinDLL("winmm").timeBeginPeriod(1)  # or each wait would still last a whole step

        def time(self) -> float:
            return time.perf_counter()


def new_event_loop() -> asyncio.AbstractEventLoop:
    """Makes a loop that can watch sockets, and whose clock resolves a microsecond. Not all can start a subprocess."""
    if sys.platform == "win32":
        return _Loop()
    return asyncio.new_event_loop()


def run(work: Coroutine[Any, Any, T]) -> T:
    """Runs `work` on a new loop. A request to end cancels it, and raises KeyboardInterrupt once it has tidied up."""
    with asyncio.Runner(loop_factory=new_event_loop) as runner:
        loop = runner.get_loop()
        task = loop.create_task(work)
        with Endings(lambda: loop.call_soon_threadsafe(task.cancel)) as endings:
            while not task.done():
                loop.run_until_complete(asyncio.wait([task], timeout=WAKE_S))
        if endings.requested and task.cancelled():
            raise KeyboardInterrupt
        return task.result()


# Sockets


def allow_rebinding(sock: socket.socket) -> None:
    """Lets a TCP socket take a port whose last connection is still dying away.

    Windows allows that anyway. There the option would let us take a port that another program holds.
    """
    if sys.platform != "win32":
        sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)


def reset_on_close(sock: socket.socket) -> None:
    """Makes closing a TCP socket end its connection at once. Otherwise the system goes on resending what is unsent."""
    with suppress(OSError):  # the peer may have gone already
        sock.setsockopt(
            socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)
        )


def deafen(listener: socket.socket, *, deaf: bool) -> None:
    """Makes a listening socket leave callers without any answer, or answer again. Only Linux can."""
    if sys.platform == "linux":
        attach, detach = 26, 27  # SO_ATTACH_FILTER and SO_DETACH_FILTER
        accept_nothing = array("B", struct.pack("HBBI", 6, 0, 0, 0))  # the filter program `return 0`
        program = struct.pack("HP", 1, accept_nothing.buffer_info()[0])
        with suppress(OSError):
            listener.setsockopt(socket.SOL_SOCKET, attach if deaf else detach, program)


def socket_error_words(number: int) -> str:
    if sys.platform == "win32":
        return ctypes.FormatError(number).rstrip(".").lower()
    return os.strerror(number).lower()


# Signals

_FROM_THE_TERMINAL = [getattr(signal, name) for name in ("SIGINT", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_TIDYING_S = 10


def interrupt(*ignored: object) -> None:
    raise KeyboardInterrupt


def _ask_to_end() -> None:
    """Gives the main thread a SIGTERM."""
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGTERM)
    else:
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)


class Endings:
    """While entered, takes Ctrl-C, Ctrl-Break, SIGTERM and a closed terminal as a request to end, and calls `react`.

    People press Ctrl-C again and again, which must not cut the tidying up short. So a further request counts only after
    some seconds. A signal that is ignored, as under `nohup`, stays so; with `always_ctrl_c`, Ctrl-C does not.
    """

    def __init__(self, react: Callable[[], object] = lambda: None, *, always_ctrl_c: bool = False) -> None:
        self._react, self._always = react, [signal.SIGINT] * always_ctrl_c
        self._requested_at: float | None = None
        self._before: dict[int, Any] = {}
        self._hook_before = sys.unraisablehook
        self._repeat: threading.Timer | None = None

    @property
    def requested(self) -> bool:
        return self._requested_at is not None

    def __call__(self, *ignored: object) -> None:
        if self._requested_at is None or time.monotonic() - self._requested_at > _TIDYING_S:
            self._requested_at = time.monotonic()
            self._react()

    def _repeat_if_dropped(self, dropped: "sys.UnraisableHookArgs") -> None:
        """Asks again if the request came during a finaliser, from which Python lets no KeyboardInterrupt out."""
        if dropped.exc_type is not KeyboardInterrupt or not self.requested:
            self._hook_before(dropped)
            return
        self._requested_at = -inf
        self._repeat = threading.Timer(WAKE_S, _ask_to_end)
        self._repeat.start()

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._hook_before, sys.unraisablehook = sys.unraisablehook, self._repeat_if_dropped
            for number in (*_FROM_THE_TERMINAL, signal.SIGTERM):
                if number in self._always or signal.getsignal(number) not in (signal.SIG_IGN, None):
                    self._before[number] = signal.signal(number, self)
        return self

    def __exit__(self, *exception: object) -> None:
        if self._repeat:
            self._repeat.cancel()
        if sys.unraisablehook == self._repeat_if_dropped:
            sys.unraisablehook = self._hook_before
        for number, handler in self._before.items():
            if isinstance(handler, Endings) and self.requested:
                handler._requested_at = time.monotonic()
            signal.signal(number, handler)

    def ignore_from_now_on(self) -> None:
        """Keeps a program that is about to exit from being ended by a late request, with the wrong status."""
        self._before = dict.fromkeys(self._before, signal.SIG_IGN)


# Processes


def leave_the_terminal_to_the_parent() -> None:
    """Makes a child deaf to Ctrl-C and a closed terminal. Its parent still needs it while it tidies up."""
    for number in _FROM_THE_TERMINAL:
        signal.signal(number, signal.SIG_IGN)


def give_way() -> None:
    """Lets every other process have the processor before this one."""
    if sys.platform == "win32":
        _kernel.SetPriorityClass(ctypes.c_void_p(-1), subprocess.BELOW_NORMAL_PRIORITY_CLASS)  # -1 is this process
    else:
        os.nice(10)


def leave_the_process_group() -> None:
    """Keeps a child running while its parent's job is stopped or signalled as a whole."""
    if sys.platform != "win32":
        os.setpgid(0, 0)


def watch_parent() -> Callable[[], bool]:
    """Returns a function that tells whether the process that started this one still runs."""
    parent = multiprocessing.parent_process()
    pid = (parent and parent.pid) or os.getppid()
    if sys.platform == "win32":  # where a process keeps the ID of a parent that has gone
        handle = _kernel.OpenProcess(_SYNCHRONIZE, False, pid)
        return lambda: bool(handle) and _kernel.WaitForSingleObject(handle, 0) == _WAIT_TIMEOUT
    return lambda: os.getppid() == pid


def end_on_request(is_requested: Callable[[float], bool]) -> None:
    """Gives this process a SIGTERM when its parent asks for that, or has gone. `is_requested` is a pipe's `poll`.

    The parent cannot send the signal itself: on Windows that ends a process on the spot, with its faults still set.
    """
    parent_runs = watch_parent()

    def watch() -> None:
        with suppress(OSError):
            while parent_runs() and not is_requested(2 * WAKE_S):
                pass
        _ask_to_end()

    threading.Thread(target=watch, name="parent", daemon=True).start()


def readable(pipes: list[Connection], timeout_s: float) -> list[Connection]:
    """Waits for pipes that hold a message or have ended. On Windows, Ctrl-C breaks that wait even if it is handled."""
    deadline = time.monotonic() + timeout_s
    while True:
        with suppress(InterruptedError):
            return cast(list[Connection], wait(pipes, max(0, deadline - time.monotonic())))


def start_apart(words: list[str], folder: Path, *, one_pipe: bool = False) -> "subprocess.Popen[bytes]":
    """Starts a program with its output on pipes, where Ctrl-C does not reach it."""
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    pipe, errors = subprocess.PIPE, subprocess.STDOUT if one_pipe else subprocess.PIPE
    return subprocess.Popen(words, 0, cwd=folder, stdin=subprocess.DEVNULL, stdout=pipe, stderr=errors, **apart)


def kill_with_children(process: "subprocess.Popen[bytes]") -> None:
    """Kills a program that `start_apart` started, and those that it has started."""
    with suppress(OSError, subprocess.TimeoutExpired):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, timeout=5)
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()


# Locks


def try_lock(what: Path | str) -> Callable[[], object] | None:
    """Locks a folder or a name against all other processes of this computer, until this one ends, however it does.

    Returns the function that unlocks it, or None if it is locked already. Forked children share the lock.
    """
    name = os.path.normcase(what.resolve()) if isinstance(what, Path) else what
    name = f"eulynx-conformance-{hashlib.sha256(os.fsencode(name)).hexdigest()[:32]}"
    if sys.platform == "win32":  # a named object exists for as long as any process has it open
        handle = _kernel.CreateMutexW(None, False, f"Global\\{name}")
        if (problem := ctypes.get_last_error()) not in (_ALREADY_EXISTS, _ACCESS_DENIED) and not handle:
            raise ctypes.WinError(problem)
        if handle and problem != _ALREADY_EXISTS:
            return lambda: _kernel.CloseHandle(handle)
        _kernel.CloseHandle(handle)
        return None
    else:  # noqa: RET505
        path = what if isinstance(what, Path) else Path("/tmp", f"{name}.lock")  # TMPDIR differs between users
        descriptor = os.open(path, os.O_RDONLY) if path is what else _open_lock_file(path)

        def unlock() -> None:
            if path is not what:
                with suppress(OSError):
                    path.unlink()
            os.close(descriptor)

        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            return None
        if os.fstat(descriptor).st_nlink:
            return unlock
        os.close(descriptor)  # its last holder has removed it meanwhile
        return try_lock(what)


if sys.platform != "win32":

    def _open_lock_file(path: Path) -> int:
        """Opens or makes the file. In a shared folder, Linux refuses O_CREAT on another user's."""
        while True:
            with suppress(FileNotFoundError):
                return os.open(path, os.O_RDONLY | os.O_NOFOLLOW | os.O_NONBLOCK)
            with suppress(FileExistsError):
                descriptor = os.open(path, os.O_RDONLY | os.O_CREAT | os.O_EXCL)
                os.fchmod(descriptor, 0o444)
                return descriptor
