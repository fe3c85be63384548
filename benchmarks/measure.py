"""What the benchmarks share: timing, memory, the corpora and writing a report."""

import json
import os
import platform
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from tabulate import tabulate

ROOT = Path(__file__).parent.parent
_T = TypeVar("_T")


def corpora() -> Path:
    folder = Path(os.environ.get("STRINGGRAMMAR_CORPORA", ROOT.parent / "shared" / "corpora"))
    if not folder.is_dir():
        print(f"skipped: no corpora at {folder}; set STRINGGRAMMAR_CORPORA", file=sys.stderr)
        sys.exit(0)
    return folder


def blimp_pairs(most: int) -> list[tuple[str, str]]:
    """The first pairs of each paradigm, the good sentence first."""
    found = []
    for path in sorted((corpora() / "blimp").glob("*.jsonl")):
        records = map(json.loads, islice(path.read_text(encoding="utf-8").splitlines(), most))
        found += [(record["sentence_good"], record["sentence_bad"]) for record in records]
    return found


def web_sentences() -> list[str]:
    lines = (corpora() / "ewt-dev.txt").read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def timed(work: Callable[[], _T]) -> tuple[_T, float]:
    """The result, and the CPU seconds that it took."""
    start = time.process_time()
    result = work()
    return result, time.process_time() - start


def _with_peak(work: Callable[..., _T], *arguments: Any) -> tuple[_T, float]:
    result = work(*arguments)
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss would include the parent's peak
        return result, int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def in_fresh_process(work: Callable[..., _T], *arguments: Any) -> tuple[_T, float]:
    """The result of a module-level function, and the peak memory of its process in MB."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(_with_peak, work, *arguments).result()


class Usage(NamedTuple):
    """The CPU time and the peak memory of a command, and the bytes that it wrote."""

    seconds: float
    megabytes: float
    written: int = 0


def command_usage(command: Sequence[str], folder: Path, settings: Mapping[str, str]) -> Usage:
    """Linux counts the caller's own peak too, so that is best kept small."""
    with subprocess.Popen(command, cwd=folder, env=settings, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(status, command)
    return Usage(
        usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    )


def table(rows: Sequence[Sequence[object]], headers: Sequence[str]) -> str:
    return tabulate(rows, headers, tablefmt="github", disable_numparse=True)


def write_report(name: str, module: str, title: str, *sections: str) -> None:
    """Write `reports/NAME.md`, which names its command and the machine, and print it."""
    machine = f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    origin = f"Made by `python -m benchmarks.{module}` on {machine}."
    text = "\n\n".join([f"# {title}", origin, *sections]) + "\n"
    (ROOT / "reports").mkdir(exist_ok=True)
    (ROOT / "reports" / f"{name}.md").write_text(text, encoding="utf-8")
    print(text)
