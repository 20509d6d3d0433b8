"""Questions about a model other than its preferred diagnosis, answered on its warm solvers."""
