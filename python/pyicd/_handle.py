"""A handle of libicd. Its calls run in a thread of their own, while the calling thread takes their results, reports
progress and stays open to Ctrl-C."""
import operator
import os
import queue
import sys
import threading
import time
import warnings
from array import array
from ctypes import c_int32
from typing import Callable, Generator, Iterable, Mapping, Optional, TypeVar, Union

from . import _library as c
from ._library import library

Item = TypeVar("Item")
# True draws a line on standard error. A function gets the phase, and the share that is done or None.
Progress = Union[bool, None, Callable[[str, Optional[float]], object]]

SECONDS_BETWEEN_REPORTS = 0.1
ITEMS_AHEAD = 64  # that a stream may compute before they are asked for

_ERRORS = {c.BAD_INPUT: ValueError, c.BAD_USAGE: ValueError, c.OUT_OF_TIME: TimeoutError, c.OUT_OF_MEMORY: MemoryError}


class InputWarning(UserWarning):
    """The input was read, but something in it is suspect."""


def literal_array(literals: Iterable[int]) -> "array[int]":
    try:
        return array("i", map(operator.index, literals))
    except OverflowError:
        raise ValueError("a literal does not fit in 32 bits") from None


def _define_text(value: object) -> str:
    if isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
        return "[" + ",".join(map(_define_text, value)) + "]"
    return str(int(value) if isinstance(value, bool) else value)


def _option_texts(value: object) -> list[str]:
    if value is None:
        return []
    if isinstance(value, Mapping):
        return [f"{key}={_define_text(item)}" for key, item in value.items()]
    if isinstance(value, (list, tuple)):
        return [str(item) for item in value]
    if isinstance(value, os.PathLike):
        return [os.fsdecode(value)]
    return [str(int(value) if isinstance(value, bool) else value)]


class _Reporter:
    """Passes the latest progress on, at most every SECONDS_BETWEEN_REPORTS."""

    def __init__(self, progress: Progress) -> None:
        self.latest: Optional[tuple[bytes, float]] = None
        self._report = self._draw if progress is True else progress
        self._due = time.monotonic() + SECONDS_BETWEEN_REPORTS
        self._has_drawn = False

    def _draw(self, phase: str, share: Optional[float]) -> None:
        self._has_drawn = True
        line = phase if share is None else f"{phase} {share:.1%}"
        print(f"\r{line:40}", end="", file=sys.stderr, flush=True)

    def report_if_due(self) -> None:
        if self._report and self.latest and time.monotonic() >= self._due:
            phase, share = self.latest
            self._report(c.decode(phase), share if share >= 0 else None)
            self._due = time.monotonic() + SECONDS_BETWEEN_REPORTS

    def close(self) -> None:
        if self._has_drawn:
            print("\r" + " " * 40 + "\r", end="", file=sys.stderr, flush=True)


class Handle:
    def __init__(self) -> None:
        self.address: int = library.icd_new()
        if not self.address:
            raise MemoryError
        self.is_busy = False
        self.weights: Mapping[int, object] = {}  # the changes of weights that it has been given, by variable
        self._options: dict[str, list[str]] = {}
        messages: list[bytes] = []
        self._warnings = messages
        self._on_warning = c.WarningCallback(lambda _, message: messages.append(message))
        self._on_progress = c.ProgressCallback(0)
        library.icd_on_warning(self.address, self._on_warning, None)

    def __del__(self, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
        if not is_finalizing():
            library.icd_free(self.address)

    def call(self, function: Callable[..., int], *arguments: object) -> None:
        status = function(self.address, *arguments)
        if status != c.OK:
            raise _ERRORS.get(status, RuntimeError)(c.decode(library.icd_error(self.address)))

    def pass_literals(self, function: Callable[..., int], literals: "array[int]") -> None:
        self.call(function, (c_int32 * len(literals)).from_buffer(literals), len(literals))

    def configure(self, options: Mapping[str, object]) -> None:
        """Gives the handle these options, and the default for all others. A seed starts the draws again each time."""
        for name in [*self._options, *options]:
            texts, spelling = _option_texts(options.get(name)), c.encode(name.replace("_", "-"))
            if texts == self._options.get(name) and name != "seed":
                continue
            self.call(library.icd_set, spelling, None)
            self._options[name] = []
            for text in texts:
                self.call(library.icd_set, spelling, c.encode(text))
                self._options[name].append(text)

    def run(self, work: Callable[[], Item], progress: Progress = None) -> Item:
        def give_result(give: Callable[[Item], bool]) -> None:
            give(work())

        (result,) = self.stream(give_result, progress)
        return result

    def stream(self, work: Callable[[Callable[[Item], bool]], object],
               progress: Progress) -> Generator[Item, None, None]:
        """Yields what `work` gives to its argument. If the generator ends early, the library's call is cancelled, and
        that argument returns False, after which `work` must give no more."""
        items: queue.SimpleQueue[Union[tuple[Item], BaseException, None]] = queue.SimpleQueue()
        room, is_abandoned, reporter = threading.Semaphore(ITEMS_AHEAD), threading.Event(), _Reporter(progress)

        def give(item: Item) -> bool:
            room.acquire()
            items.put((item,))
            return not is_abandoned.is_set()

        def work_to_the_end() -> None:
            try:
                work(give)
                items.put(None)
            except BaseException as error:
                items.put(error)

        def note_progress(_: object, phase: bytes, share: float) -> None:
            reporter.latest = phase, share

        self._on_progress = c.ProgressCallback(note_progress) if progress else c.ProgressCallback(0)
        library.icd_on_progress(self.address, self._on_progress, None)
        worker = threading.Thread(target=work_to_the_end, name="pyicd", daemon=True)
        has_ended = False
        self.is_busy = True
        try:
            worker.start()
            while not has_ended:
                reporter.report_if_due()
                try:
                    item = items.get(timeout=SECONDS_BETWEEN_REPORTS)
                except queue.Empty:
                    continue
                has_ended = not isinstance(item, tuple)
                if isinstance(item, BaseException):
                    raise item
                if item:
                    room.release()
                    yield item[0]
        finally:
            # At the interpreter's exit the worker no longer runs, so it cannot be waited for.
            if not sys.is_finalizing():
                if not has_ended:
                    is_abandoned.set()
                    room.release()
                    self._cancel(worker)
                self.is_busy = False
                reporter.close()
        while self._warnings:
            warnings.warn(c.decode(self._warnings.pop(0)), InputWarning, stacklevel=_caller_level())

    def _cancel(self, worker: threading.Thread) -> None:
        library.icd_cancel(self.address)
        worker.join()
        # If the work had just ended, the request still stands. This call uses it up, and otherwise does nothing.
        library.icd_compile(self.address)


def _caller_level() -> int:
    """The stack level, for a warning, of the first function outside this package."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level
