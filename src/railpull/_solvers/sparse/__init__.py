"""The sparse sweep: the same states as the sweep, but only those that a bound cannot rule out.

`blocks` lists the blocks, and `relaxation` gives each a slack, with the duals from `simplex`.
`options` combines those of little slack segment by segment, and `stages` orders the segments.
`frontier` sweeps them once, guided by `outlook` if it must drop states. `search` repeats that
with more room until a plan is proved the best, or hands the blocks to `block_mip`.
"""
