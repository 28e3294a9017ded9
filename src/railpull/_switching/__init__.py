"""Makes the crew's steps, and audits them.

A pull's steps come from `sharing`, `trips` and `switch_list`, and a shift's from `shift`. The
`audit` and its `step_rules` share no code with either.
"""
