"""A user's work in the app, without the app: selections, their history, links and verdicts."""
