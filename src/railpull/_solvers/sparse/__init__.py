"""The sparse sweep: the same states as the sweep, but only those that a bound cannot rule out.

`blocks` lists every block, `relaxation` gives each a slack from a linear program, `options`
combines those of little slack segment by segment, `frontier` sweeps the segments once, and
`search` repeats that with more room until a plan is proved the best.
"""
