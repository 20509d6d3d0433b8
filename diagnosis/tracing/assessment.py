"""Says in words whether speculation paid in a run, and why."""

from statistics import fmean

from diagnosis.tracing.record import Trace
from diagnosis.tracing.replay import HANDOVER_SECONDS

_CLEARLY = 1.1


def assess(trace: Trace, speedup: float, cores: int) -> tuple[bool, str]:
    """Whether it paid, and the sentences. `speedup` is measured against sequential FastDiag."""
    used = [check.seconds for check in trace.checks if check.used] or [0.0]
    solving = sum(check.seconds for check in trace.checks)
    useful = sum(used) / solving if solving else 1.0
    typical = f"A check takes {1000 * fmean(used):.2f} ms on average"
    if speedup >= _CLEARLY:
        return True, f"Speculation pays here: {useful:.0%} of the workers' solving was used."
    reasons = []
    if trace.workers == 1 and trace.parallel:
        reasons.append("One worker cannot run two checks at once.")
    if trace.workers > cores:
        reasons.append(f"{trace.workers} workers share {cores} cores, and so take turns.")
    if len(trace.lookups) == 1 and not trace.stopped:
        cause = "The only requirement cannot hold" if trace.diagnosis else "Nothing conflicts"
        reasons.append(f"{cause}, so one check settles it and nothing can be done ahead.")
    elif fmean(used) < 8 * HANDOVER_SECONDS:
        reasons.append(
            f"{typical}. That is too little to make up for starting threads, planning, and "
            "handing each check over."
        )
    if useful < 0.7:
        reasons.append(f"{1 - useful:.0%} of the solving went into checks that were never needed.")
    if not reasons:
        reasons.append(
            "Checks can take longer side by side than alone, more so while other programs, such "
            "as the browser, use the cores."
        )
    verdict = "loses" if speedup < 1 / _CLEARLY else "gains next to nothing"
    return False, f"Speculation {verdict} here. {' '.join(reasons)}"
