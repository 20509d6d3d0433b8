"""The paper's experiment: runtime, speed-up and efficiency by diagnosis size and workers."""
