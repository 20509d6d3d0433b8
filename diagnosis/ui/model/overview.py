"""The Diagram tab: the feature diagram, with the requirements of Configure marked on it."""

from functools import partial

from diagnosis.configurator.answer import CLICK_SECONDS, answer_to
from diagnosis.configurator.loaded import LoadedModel
from diagnosis.solving import Stop
from diagnosis.ui import session, visitor
from diagnosis.ui.diagram import component, problem_of
from diagnosis.ui.model import products


def _pick(feature: str, selected: bool | None) -> None:
    state = session.current()
    with session.reporting():
        state.change(state.selection.pick(feature, selected))


def show(loaded: LoadedModel) -> None:
    state, model = session.current(), loaded.model
    selection, stop = state.selection, Stop(CLICK_SECONDS, visitor.left())
    answer = state.memo(
        "diagram's answer", (loaded.key, selection), lambda: answer_to(model, selection, stop)
    )
    problem, note = problem_of(model, answer, stop), partial(products.share_of, loaded)
    component.mount(model, problem, key="diagram", pick=_pick, note=note)
