"""Generated yards, the paper's special instances, and the studies."""
