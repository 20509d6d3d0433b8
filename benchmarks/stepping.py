"""Stepping on Trace: a long run beside the paper's example, and what the server hears of it."""

from statistics import fmean, median

from playwright.sync_api import Browser, FilePayload, Page

from benchmarks.common import model_named, report
from diagnosis import Trace, random_requirements, simulate, write_trace
from tools import harness

_EXAMPLE = "v=1&model=smartwatch&r=Cellular&r=Analog&r=Compass&r=-GPS&max_gcc=10"
_REQUIREMENTS = 1000
_STEPS = 46
_ROUNDS = 9
_FRAME_MS = 1000 / 60

# From the key to the end of the frame that shows the step: script, style, layout and paint. The
# key is pressed as a frame begins, so that no waiting for the screen is counted.
_TIME_STEPS = """async (root, [share, count]) => {
  const scrubber = root.querySelector("input[type=range]");
  scrubber.value = 1 + Math.floor(share * (root.dataset.steps - count - 1));
  scrubber.dispatchEvent(new Event("input"));
  const [first, times] = [Number(root.dataset.step), []];
  while (times.length < count) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
    await new Promise((painted) => scheduler.postTask(painted, { priority: "user-blocking" }));
    times.push(performance.now() - start);
  }
  if (Number(root.dataset.step) !== first + count) throw new Error("a key made no step");
  return times;
}"""


def _open(browser: Browser, address: str, sent: list[object]) -> Page:
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.on("websocket", lambda socket: socket.on("framesent", sent.append))
    page.on("request", sent.append)
    page.goto(address)
    _wait_for(page, "smartwatch")
    return page


def _upload(page: Page, trace: Trace) -> None:
    """No link holds so long a list."""
    page.get_by_role("button", name="Files").click()
    data = write_trace(trace).encode()
    file: FilePayload = {"name": "run.json", "mimeType": "application/json", "buffer": data}
    page.locator("input[type=file]").set_input_files(file)
    _wait_for(page, trace.model)


def _wait_for(page: Page, model: str) -> None:
    page.locator("[data-step] > footer", has_text=model).wait_for(timeout=120_000)
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(2000)


def stepping() -> None:
    model = model_named("linux")
    trace = simulate(model, random_requirements(model, _REQUIREMENTS, 0), workers=2, max_gcc=4)
    sent: list[object] = []
    with harness.serve() as server, harness.chromium() as browser:
        pages = [_open(browser, f"{server.url}/trace?{_EXAMPLE}", sent) for _ in range(2)]
        _upload(pages[1], trace)
        roots = [page.locator("[data-step]") for page in pages]
        sent.clear()
        # The two take turns. The long run is sampled at places from its start to its end.
        rounds = [
            [root.evaluate(_TIME_STEPS, [turn / _ROUNDS, _STEPS]) for root in roots]
            for turn in range(_ROUNDS + 1)
        ][1:]
        steps = int(roots[1].get_attribute("data-steps") or 0)
    example, linux = (median(map(fmean, times)) for times in zip(*rounds, strict=True))
    slow = sorted(time for _, times in rounds for time in times)[int(0.95 * _ROUNDS * _STEPS)]
    note = f"{linux:.1f} ms in a run of {steps:,} steps, and {example:.1f} ms"
    report("a step with 1,000 on linux, over the example's", linux / example, most=2, note=note)
    report("the same in frames at 60 Hz, 95th percentile", slow / _FRAME_MS, most=1)
    report("messages and requests to the server while stepping", len(sent), "", most=0)
