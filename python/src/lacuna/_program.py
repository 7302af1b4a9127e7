"""Finds the lacuna program, runs it, and sorts what it says."""
import os
import shutil
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

# The exit status for a wrong command, config or input. Any other but 0 is a failure while running.
REFUSED = 2
# An interrupted program has this many seconds to end its own children, before it is killed.
GRACE = 10
# Progress shows once the work has taken this many seconds, on a screen and in a log.
SILENCE_ON_SCREEN, SILENCE_IN_LOG = 1, 10


class LacunaWarning(UserWarning):
    """A reason to doubt a result, with what to do about it."""


def find_program() -> str:
    """Returns $LACUNA, or else the program that was installed with this package, or else the one on the PATH."""
    if os.environ.get("LACUNA"):
        named = shutil.which(os.environ["LACUNA"])
        if named is None:
            raise FileNotFoundError(f"$LACUNA is {os.environ['LACUNA']}, which is not a program")
        return os.path.abspath(named)
    # Every kind of installation has the scripts in or above the folder of packages, and an editable one has them with Python.
    folders = [str(parent / scripts) for parent in Path(__file__).parents[1:5] for scripts in ("bin", "Scripts")]
    found = shutil.which("lacuna", path=os.pathsep.join([*folders, sysconfig.get_path("scripts"), *os.get_exec_path()]))
    if found is None:
        raise FileNotFoundError("the lacuna program is missing: install this package with pip, or set $LACUNA to the program's path")
    return os.path.abspath(found)


@dataclass
class Outcome:
    """What a run of the program gave. The messages are without their prefixes."""

    status: int = 0
    output: str = ""
    error: str = ""
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)

    def add(self, line: str) -> None:
        """Takes a line of standard error. An error may run over several, and a note may have an indented table."""
        if self.error:
            self.error += "\n" + line
        elif line.startswith("lacuna: "):
            self.error = line.removeprefix("lacuna: ")
        elif line.startswith("warning: "):
            self.warnings.append(line.removeprefix("warning: "))
        elif line.startswith("note: "):
            self.notes.append(line.removeprefix("note: "))
        elif line.startswith("  ") and self.notes:
            self.notes[-1] += "\n" + line
        else:
            self.others.append(line)

    def check(self, reword: Callable[[str], str]) -> None:
        """Raises ValueError if the program refused the request, and RuntimeError if it failed."""
        if self.status == REFUSED and self.error:
            raise ValueError(reword(self.error))
        if self.status != 0:
            raise RuntimeError(reword(self.error) or f"lacuna ended with status {self.status}: " + " / ".join(self.others[:3]))


class Progress:
    """Shows a line that changes: in place on a terminal or in a notebook, and at doubling intervals in a log."""

    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet or sys.stderr is None
        self.on_screen = not self.quiet and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self.began = time.monotonic()
        self.silence: float = SILENCE_ON_SCREEN if self.on_screen else SILENCE_IN_LOG
        self.width = 0

    def show(self, text: str) -> None:
        elapsed = time.monotonic() - self.began
        if self.quiet or not text or elapsed < self.silence:
            return
        if self.on_screen:
            self.width = max(self.width, len(text))
            print("\r" + text.ljust(self.width), end="", file=sys.stderr, flush=True)
        else:
            self.silence = 2 * elapsed
            print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.width:
            print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)


def lines_of(stream: IO[bytes], progress: Progress) -> Iterator[str]:
    """Yields the stream's lines as they come. Text after a carriage return is progress, until the line ends."""
    pending = b""
    while chunk := os.read(stream.fileno(), 1 << 16):
        *lines, pending = (pending + chunk).split(b"\n")
        for line in lines:
            yield line.rpartition(b"\r")[2].decode(errors="replace")
        _, redrawn, latest = pending.rpartition(b"\r")
        if redrawn:
            pending = redrawn + latest
            progress.show(latest.decode(errors="replace").strip())


def call(arguments: list[str], folder: Path, quiet: bool, text: str = "", watch: Callable[[str], None] | None = None) -> Outcome:
    """Runs the program with the text as its input. It has ended by the time that this returns or raises.

    `watch` sees each line that is no note, warning or error as it comes.
    """
    outcome, progress = Outcome(), Progress(quiet)
    given, printed = folder / "stdin", folder / "stdout"
    given.write_text(text, encoding="utf-8")
    with open(given, "rb") as stdin, open(printed, "wb") as stdout:
        child = subprocess.Popen([find_program(), *arguments], stdin=stdin, stdout=stdout, stderr=subprocess.PIPE)
    try:
        assert child.stderr is not None
        for line in lines_of(child.stderr, progress):
            known = len(outcome.others)
            outcome.add(line)
            if watch and len(outcome.others) > known:
                watch(line)
        outcome.status = child.wait()
    except BaseException:
        end(child)
        raise
    finally:
        progress.clear()
        if child.stderr:
            child.stderr.close()
    outcome.output = printed.read_text(encoding="utf-8", errors="replace")
    return outcome


def end(child: "subprocess.Popen[bytes]") -> None:
    """Lets the program tidy up. A second interruption does not wait for that."""
    try:
        # Ctrl-C on a terminal has reached the program too, and a second signal would end it untidily.
        child.communicate(timeout=0.2)
    except subprocess.TimeoutExpired:
        child.terminate()
        try:
            child.communicate(timeout=GRACE)
        except subprocess.TimeoutExpired:
            pass
    finally:
        child.kill()
        child.wait()
