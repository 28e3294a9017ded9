"""From blocks to the crew's steps, and the audit that every plan must pass.

making:    sharing (a destination for each car), trips (one track), gathering, switch_list
checking:  replay (any steps), pull_replay, parking_audit. These see only the finished steps.
both:      audit, which prices the blocks, has their steps made, and has them replayed
"""
