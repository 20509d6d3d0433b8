"""A widget that shows the session's value reports the user's changes, and only those."""

from diagnosis.ui import widgets


def test_a_replaced_widgets_old_value_is_no_change(monkeypatch):
    state, changes = {}, []
    monkeypatch.setattr(widgets.st, "session_state", state)
    old = widgets.controlled("model", "smartwatch", changes.append)
    new = widgets.controlled("model", "bike", changes.append)
    assert new["key"] != old["key"]
    old["on_change"]()
    assert changes == []
    state[old["key"]], state[new["key"]] = "car", "pc"
    old["on_change"](), new["on_change"]()
    assert changes == ["car", "pc"]
