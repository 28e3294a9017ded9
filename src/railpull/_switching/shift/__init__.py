"""The search for the steps of a whole shift, in which cars go from track to track in the yard.

task          what the search is given, and why there may be no list
search        `find_steps`, which shares the work among the following
destinations  chooses one track for each car that may end on several
rear          the work at the rear of two-ended tracks, as a task of its own
board         leaves out the cars that never move and the tracks that do not matter
rows, beam    the estimate of the steps left, and the beam search that follows it
bound         the proved lower bound on the steps
"""
