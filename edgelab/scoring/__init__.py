"""About detectors: matching edges with the truth, test scenes, and two benchmarks."""
