"""Branch and bound over blocks: each block is a column of a small linear program.

`search` takes the objectives one by one. For each, `blocks` lists the columns, `sifting` picks the
promising ones of a large yard, `root` solves their program with `cuts`, and `passes` raises the
cutoff. `tree` and `simplex` do the work, on NumPy or compiled: `speed` says which.
"""
