import signal
import sys

import psutil
import pytest
from playwright.sync_api import expect

from diagnosis import write_uvl
from tests.oracles import pigeons
from tools import harness


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_two_hard_analyses_hold_up_neither_another_visitor_nor_ctrl_c(visit):
    with harness.serve() as server:
        analysts = []
        for _ in range(2):
            analysts.append(analyst := visit("/model", server))
            analyst.upload("Or upload", {"hard.uvl": write_uvl(pigeons(14)).encode()})
            analyst.page.get_by_role("tab", name="Analysis").click()
            expect(analyst.button("Stop")).to_be_visible()
        other = visit("/", server)
        other.must_give_up("Analog", "not GPS")
        for user in other, analysts[0]:
            user.page.close()
        process = psutil.Process(server.pid)
        assert process.cpu_percent(0.5) > 0
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0
        analysts[1].page.close()
