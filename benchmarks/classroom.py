"""A class of 30 on one server: ten on each Linux model, and ten with uploads of their own."""

import random
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import median, quantiles

import psutil

from benchmarks.common import PAPER_MODEL, model_named, report
from diagnosis import FeatureModel, Requirement, diagnose, random_requirements
from diagnosis.configurator.selection import Selection
from diagnosis.configurator.sources import ModelSource
from diagnosis.formats import read_model
from diagnosis.paths import MODELS
from tools import harness
from tools.student import Student

STUDENTS = 30


@dataclass(frozen=True)
class Lesson:
    """What one student does, and the diagnosis that must follow each click."""

    number: int
    start: Selection
    upload: bytes
    clicks: list[tuple[Requirement, list[tuple[str, bool]]]]


def _lesson(number: int, clicks: int) -> Lesson:
    name, upload = ("linux", "linux-2.6.33", "smartwatch")[number % 3], b""
    model: FeatureModel
    if name == "smartwatch":
        upload = (MODELS / "car.uvl").read_bytes().replace(b"Radar", b"Secret%dx" % number)
        model, first = read_model({"car.uvl": upload}), []
    else:
        model = model_named(name if name == "linux" else PAPER_MODEL)
        first = random_requirements(model, 50, number)
    selection = start = Selection(ModelSource(name)).wanting(first)
    steps = []
    for pick in random_requirements(model, clicks, 1000 + number):
        selection = selection.pick(pick.feature, pick.selected)
        lost = diagnose(model, selection.requirements, "core").diagnosis
        steps.append((pick, [(requirement.feature, requirement.selected) for requirement in lost]))
    return Lesson(number, start, upload, steps)


def hold_class(url: str, clicks: int, pause: float) -> list[float]:
    """Every click's wait. Raises if an answer is wrong or an upload reaches someone else."""
    lessons = [_lesson(number, clicks) for number in range(STUDENTS)]
    bell = threading.Barrier(STUDENTS, timeout=120)

    def attend(lesson: Lesson) -> list[float]:
        rng, waits = random.Random(lesson.number), []
        with Student(url) as student:
            student.open(lesson.start)
            if lesson.upload:
                student.upload("car.uvl", lesson.upload)
            bell.wait()
            for pick, expected in lesson.clicks:
                time.sleep(rng.uniform(0, 2 * pause))
                start = time.perf_counter()
                student.pick(pick.feature, pick.selected)
                waits.append(student.answered - start)
                if student.given_up() != expected:
                    shown = student.data["headline"]
                    raise AssertionError(f"student {lesson.number} got a wrong answer: {shown}")
                student.look()
        seen = set(map(int, re.findall(rb"Secret(\d+)x", student.received)))
        if seen != ({lesson.number} if lesson.upload else set()):
            raise AssertionError(f"student {lesson.number} saw the uploads of {seen}")
        return waits

    with ThreadPoolExecutor(STUDENTS) as pool:
        return [wait for waits in pool.map(attend, lessons) for wait in waits]


def classroom() -> None:
    with harness.serve({"FASTDIAGP_MODELS": str(harness.CORPUS / "paper")}) as server:
        process, peak, over = psutil.Process(server.pid), 0, threading.Event()

        def watch() -> None:
            nonlocal peak
            while not over.wait(0.05):
                peak = max(peak, process.memory_info().rss)

        threading.Thread(target=watch, daemon=True).start()
        for label, pause in ("a click every 3 s each", 3.0), ("all clicking without pause", 0.0):
            waits = hold_class(server.url, 10, pause)
            note = f"median {median(waits):.2f} s; server's peak so far {peak / 2**20:.0f} MB"
            report(
                f"30 sessions, {label}: 95th-percentile wait",
                quantiles(waits, n=20)[-1],
                "s",
                note=note,
            )
        over.set()
