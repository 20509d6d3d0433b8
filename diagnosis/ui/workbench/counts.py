"""The number of products that have the kept requirements.

A count can take long, so no click waits for one. The browser asks for it once it has shown the
answer and the user has paused. The count then runs in the background until the answer changes.
"""

from dataclasses import dataclass, field

from diagnosis.api.analysis import Count, count
from diagnosis.configurator.jobs import Job
from diagnosis.counting import NotCountedError, why_no_counter
from diagnosis.errors import FastDiagPError
from diagnosis.solving.stop import POLL_SECONDS
from diagnosis.ui.workbench.scene import Part, Scene

_UNASKED_SECONDS, _ASKED_SECONDS = 3, 60
# A model with more features is counted only when the user asks.
_UNASKED_FEATURES = 3_000


@dataclass(frozen=True)
class _Attempt:
    revision: str
    seconds: int
    job: Job[Count]


@dataclass
class Counter:
    """One visitor's counting. `too_hard` has the models on which an unasked count ran out of
    time. From then on they too are counted only when the user asks."""

    attempt: _Attempt | None = None
    too_hard: set[str] = field(default_factory=set)

    def stop(self) -> None:
        if attempt := self.attempt:
            attempt.job.cancel.set()
        self.attempt = None

    def part(self, scene: Scene, model_key: str) -> Part | None:
        """While it is `due`, the browser keeps asking. With an `offer`, it shows that button."""
        answer, view = scene.answer, scene.view
        attempt = self.attempt
        if attempt and (attempt.revision != answer.revision or attempt.job.abandoned):
            self.stop()
        if answer.failure or not answer.result.minimal or scene.model.kind.has_values:
            return None
        if cause := why_no_counter():
            return _shown("Products are not counted", cause)
        asked, waiting = view.count == answer.revision, view.wait == answer.revision
        unasked = len(scene.model.features) <= _UNASKED_FEATURES and model_key not in self.too_hard
        if asked or (unasked and waiting):
            self._start(scene, _ASKED_SECONDS if asked else _UNASKED_SECONDS)
        if not (attempt := self.attempt):
            return _shown("", due=True) if unasked else _shown("", offer="Count the products left")
        while waiting and not scene.stop.reason() and not attempt.job.wait(POLL_SECONDS):
            pass
        if not attempt.job.wait(0):
            return _shown("Counting the products left…", due=True)
        return self._outcome(attempt, model_key)

    def _start(self, scene: Scene, seconds: int) -> None:
        if not self.attempt or self.attempt.seconds < seconds:
            self.stop()
            model, kept = scene.model, [*scene.answer.protected, *scene.answer.kept]
            job = Job(lambda _, end: count(model, kept, time_limit=seconds, cancel=end))
            self.attempt = _Attempt(scene.answer.revision, seconds, job)

    def _outcome(self, attempt: _Attempt, model_key: str) -> Part:
        try:
            found = attempt.job.result()
        except NotCountedError as error:
            if error.reason != "cancelled":
                self.too_hard.add(model_key)
            longer = f"Try for {_ASKED_SECONDS} s" if attempt.seconds < _ASKED_SECONDS else ""
            return _shown(f"Products {error}", offer=longer)
        except FastDiagPError as error:
            return _shown("Products are not counted", str(error))
        text = f"{found} {'product' if found.products == 1 else 'products'} left"
        title = f"Products with all that you keep: {found.digits}"
        if found.not_enforced:
            return _shown(f"{text}, ignoring some rules", " ".join(found.not_enforced))
        return _shown(text, title)


def _shown(text: str, title: str = "", *, due: bool = False, offer: str = "") -> Part:
    return {"text": text, "title": title, "due": due, "offer": offer}
