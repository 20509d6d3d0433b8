"""Runs the shipped notebook, and puts the HTML of its outputs on one page, as Jupyter does."""

import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect

from tests.browser.test_diagram import Diagram
from tools.harness import ROOT


@pytest.fixture(scope="module")
def outputs():
    """By the id of their cell."""
    notebook = nbformat.read(ROOT / "docs" / "lesson.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": ROOT}}).execute()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert all([out.output_type for out in cell.outputs] == ["execute_result"] for cell in cells)
    return {cell.id: cell.outputs[0].data for cell in cells}


def test_the_notebook_runs(outputs):
    assert outputs["checks"]["text/plain"] == "{'HS-DAG': 13, 'FastDiag': 5}"
    shown = [name for name, data in outputs.items() if "text/html" in data]
    assert shown == ["model", "result", "hsdag", "fastdiag"]


def test_its_outputs_work_side_by_side_without_a_network(outputs, browser):
    page, faults = browser.new_page(viewport={"width": 1000, "height": 720}, offline=True), []
    page.on("pageerror", lambda error: faults.append(error))
    page.set_content("".join(data.get("text/html", "") for data in outputs.values()))
    model, graph, direct = (page.frame_locator("iframe").nth(n) for n in range(3))
    model.get_by_role("button", name="Compass requires GPS").hover()
    Diagram(model).has(".lit", "GPS", "Compass")
    expect(page.locator("td")).to_have_text(["2", "Analog", "4", "not GPS"])
    graph.locator(".narration").click()
    page.keyboard.press("End")
    expect(graph.locator(".narration")).to_contain_text("4 minimal diagnoses")
    expect(direct.locator("[data-step]")).to_have_attribute("data-step", "1")
    direct.get_by_label("Last step").click()
    expect(direct.locator(".narration")).to_contain_text("“Analog” and “not GPS”")
    expect(graph.locator(".narration")).to_contain_text("4 minimal diagnoses")
    page.close()
    assert faults == []
