"""From blocks to the crew's steps, and the audit that every plan must pass.

making:    sharing (a destination for each car), trips (one track), gathering, switch_list
checking:  replay (any steps), audit (a pull), parking_audit. These import none of the making
           modules' reasoning: they see only the finished steps.
"""
