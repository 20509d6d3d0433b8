"""The chapters on FastDiag: its checks one by one, and the lists on which halving wins."""

import streamlit as st

from diagnosis import diagnose, random_conflict, simulate
from diagnosis.configurator.loaded import LOADED
from diagnosis.configurator.sources import ModelSource
from diagnosis.model import FeatureModel, Requirement
from diagnosis.model.wording import counted
from diagnosis.tracing import Trace
from diagnosis.tracing.record import OUTCOMES
from diagnosis.tracing.run_steps import steps_of
from diagnosis.ui import look
from diagnosis.ui.inspector.component import mount

_ANSWERS = {"Yes, consistent": True, "No, inconsistent": False, "Just show me": None}
_LONG_LIST = 32


def _feedback(trace: Trace, question: int, guess: bool | None) -> None:
    """Its colour tells whether the guess was right, whatever the outcome."""
    call = next(call for call in trace.calls if call.lookup == question)
    check, c = trace.checks[trace.lookups[question].check], trace.spell(call.c)
    deed = "keeps" if check.outcome else "gives up" if call.c.bit_count() == 1 else "halves"
    text = f"{trace.spell(check.members)} is {OUTCOMES[check.outcome]}, so FastDiag {deed} {c}."
    if guess is None:
        look.note(text)
    elif guess == check.outcome:
        look.note(text, "kept", title="Right.")
    else:
        look.note(text, "lost", title="Not quite.")


def quiz(model: FeatureModel, wanted: list[Requirement]) -> None:
    st.markdown(
        "**FastDiag** checks many requirements at once. If the set **C** fits beside those kept "
        "so far, **B**, it keeps all of it. If not, it halves C and takes the more important half "
        "first. Can you predict its checks?"
    )
    trace = simulate(model, wanted, "fastdiag")
    checks = [trace.checks[lookup.check] for lookup in trace.lookups]
    guesses: list[bool | None] = st.session_state.setdefault("guesses", [])
    done = len(guesses)

    def guess(outcome: bool | None) -> None:
        if len(guesses) == done:
            guesses.append(outcome)

    asking, tree = st.columns([0.34, 0.66])
    with asking, st.container(border=True):
        if done < len(checks):
            with st.container(key="question"):
                members = trace.spell(checks[done].members)
                st.markdown(f"**Check {done + 1}.** Is there a smartwatch with {members}?")
            for label, outcome in _ANSWERS.items():
                st.button(label, on_click=guess, args=(outcome,), width="stretch")
        else:
            right = sum(g == check.outcome for g, check in zip(guesses, checks, strict=True))
            st.markdown(f"**Done.** {trace.summary()} You predicted {right} of {done} checks.")
            st.button("Start again", on_click=guesses.clear)
        if guesses:
            _feedback(trace, done - 1, guesses[-1])
    steps = enumerate(steps_of(trace).all, 1)
    step = next((n for n, s in steps if s.kind == "solve" and s.answers == done), -1)
    with tree:
        mount(trace, "learn_fd", height=400, panes=("tree",), tree="fd", step=step, fixed=True)
    st.markdown(
        "**ρ** (rho) saves checks. It holds what is *missing* from B ∪ C, compared with the set "
        "that was just found inconsistent: for the first half, the other half; for the second "
        "half, what the first had to give up. If ρ is empty, nothing is missing, so B ∪ C is that "
        "same inconsistent set, and FastDiag skips the check."
    )


def halving(model: FeatureModel, wanted: list[Requirement]) -> None:
    text, tree = st.columns([0.42, 0.58], gap="medium")
    with text:
        st.markdown(
            f"On the smartwatch FastDiag took {diagnose(model, wanted, 'fastdiag').checks} checks, "
            f"and going down the list takes {len(wanted)}. Halving bets that large parts of a list "
            "hold no conflict: one check then keeps a whole part. There, half of the requirements "
            "must go, so the bet is lost. Real lists are long and have few conflicts, like these "
            f"{_LONG_LIST} requirements on a car."
        )
        size = st.slider("Requirements that must be given up", 1, 12, 1)
        car = LOADED.get(ModelSource("car")).model
        trace = simulate(car, random_conflict(car, size, _LONG_LIST, seed=1), "fastdiag")
        _compare(len(trace.requirements), len(trace.lookups))
        st.markdown(
            "For a diagnosis of *d* among *n* requirements, the paper gives FD's worst case as "
            "2*d* · log₂(*n*/*d*) + 2*d* checks: about 22 for one requirement in a thousand."
        )
    with tree:
        mount(trace, "learn_halving", height=510, panes=("tree",), tree="fd", step=-1, fixed=True)


def _compare(scan: int, checks: int) -> None:
    look.figures({"checks down the list": str(scan), "checks of FastDiag": str(checks)})
    difference = counted(abs(scan - checks), "check")
    if checks < scan:
        look.note(f"It saves {difference}.", "kept", title="Halving wins.")
    elif checks > scan:
        look.note(f"It takes {difference} more.", "warning", title="Halving loses.")
    else:
        look.note("Both take the same number of checks.")
