"""The whole inspector as one HTML file that asks the network for nothing."""

from dataclasses import asdict

from diagnosis.model import FeatureModel
from diagnosis.tracing import Trace
from diagnosis.ui import offline
from diagnosis.ui.inspector import assets
from diagnosis.ui.inspector.data import packed
from diagnosis.ui.inspector.options import Options


def page(trace: Trace, model: FeatureModel | None = None) -> str:
    """The text of the file. Save it as UTF-8.

    With the trace's `model`, predict mode shows its rules and gives reasons from them.
    """
    return document(trace, model, Options(address="hash", standalone=True))


def title(trace: Trace) -> str:
    return f"{trace.described.title} on {trace.model}"


def document(trace: Trace, model: FeatureModel | None, options: Options) -> str:
    data = {"run": packed(trace, model), "options": asdict(options)}
    head = f"<style>{assets.css()}</style>\n<script>{assets.early_keys()}</script>"
    return offline.document(title(trace), assets.script(), data, head)
