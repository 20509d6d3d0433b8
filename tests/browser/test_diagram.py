import re
import shutil
import subprocess
from html import escape
from xml.etree import ElementTree

from playwright.sync_api import expect

from diagnosis.ui.diagram import page
from tests.conftest import need
from tests.oracles import parse


class Diagram:
    """What a person does with the feature diagram in a page or a frame."""

    def __init__(self, page):
        self.root = page.locator(".diagram")
        self.canvas = self.root.get_by_role("tree")
        self.heading = self.root.locator(".rules header b")

    def node(self, name):
        return self.root.get_by_role("treeitem", name=re.compile(rf"^{re.escape(name)}(,|$)"))

    def has(self, selector, *names):
        """The names in the nodes that are or contain this, in the tree's order."""
        nodes = f".node:is({selector}, :has({selector})) .name"
        expect(self.root.locator(nodes)).to_have_text(list(names))

    def press(self, *keys):
        for key in keys:
            expect(self.root).to_have_attribute("aria-busy", "false")
            self.canvas.press(key)

    def find(self, query):
        self.root.get_by_role("combobox", name="Search the diagram").fill(query)
        self.root.page.keyboard.press("Enter")

    def place(self):
        return self.canvas.locator("svg > g").get_attribute("transform")


def test_the_problem_is_shown_explained_and_changed_in_the_diagram(visit):
    user = visit("/model")
    diagram = Diagram(user.page)
    diagram.has(".box.given-up", "GPS", "Analog")
    diagram.has(".dot.optional", "Camera", "Compass")
    user.button("Compass requires GPS").hover()
    diagram.has(".lit", "GPS", "Compass")
    user.press("not GPS")
    expect(diagram.heading).to_have_text("Why “not GPS” is given up")
    diagram.has(".box.reason", "GPS", "Compass")
    user.sees("80 products")
    user.sees("In 70% of all products")
    user.is_accessible()

    diagram.press("Escape", "0", "ArrowUp", "Enter")
    diagram.has(".count", "Connector")
    diagram.press("ArrowRight", "ArrowDown", "+")
    diagram.has(".box.wanted", "Analog", "High Resolution", "Compass")
    before = diagram.place()
    diagram.press("Shift+ArrowLeft", "z")
    assert diagram.place() != before
    diagram.press("f")
    assert diagram.place() == before
    diagram.find("blue")
    diagram.has("[aria-selected=true]", "Bluetooth")
    expect(diagram.canvas).to_be_focused()
    user.press("Don't want")
    diagram.has(".box.not-wanted", "Bluetooth")
    user.go("Configure")
    user.has_ranked("Cellular", "Analog", "Compass", "High Resolution", "not Bluetooth")


AWKWARD = ["a_b & 50%", r"\input{x} #1 $y^2$", "<b>~Größe", "}]"]


def test_the_diagram_is_saved_as_svg_and_as_tikz_that_compiles(visit, tmp_path):
    need(shutil.which("pdflatex") and shutil.which("pdftotext"), "no pdflatex or no pdftotext")
    a, b, c, d = (f'"{name}"' for name in AWKWARD)
    tree = f"features\n\tKit {{abstract}}\n\t\t[2..3]\n\t\t\t{a}\n\t\t\t{b}\n\t\t\t{c}\n\t\t\t{d}\n"
    user = visit("/model")
    user.upload("Or upload", {"kit.uvl": f"{tree}constraints\n\t{a} => {b}\n".encode()})
    Diagram(user.page).has(".concrete", *AWKWARD)
    words = {*AWKWARD, "Kit", "2..3", "Abstract", f"{AWKWARD[0]} requires {AWKWARD[1]}"}
    svg = ElementTree.fromstring(user.download("SVG"))
    assert words <= {text.text for text in svg.iter("{http://www.w3.org/2000/svg}text")}
    (tmp_path / "kit.tex").write_bytes(user.download("TikZ"))
    for command in ["pdflatex", "-halt-on-error", "kit.tex"], ["pdftotext", "kit.pdf"]:
        subprocess.run(command, cwd=tmp_path, check=True, input=b"", capture_output=True)
    printed = (tmp_path / "kit.txt").read_text()
    for part in "& 50%", r"\input{x} #1 $y", "<b>", "}]", "2..3", "Cardinality":
        assert part in printed


def test_a_model_displays_without_a_server(browser):
    text = 'features\n\tA\n\t\tor\n\t\t\t"</script>"\n\t\t\tB\nconstraints\n\t!B\n'
    frame = f'<iframe width="900" height="520" srcdoc="{escape(page(parse(text)))}"></iframe>'
    with browser.new_page() as notebook:
        notebook.set_content(frame)
        diagram = Diagram(notebook.frame_locator("iframe"))
        diagram.has(".box", "A", "</script>", "B")
        diagram.root.get_by_role("button", name="B is never available").focus()
        diagram.has(".lit", "B")
