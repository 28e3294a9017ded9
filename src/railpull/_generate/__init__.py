"""Generated yards: the paper's scenarios and worst cases, and the example."""
