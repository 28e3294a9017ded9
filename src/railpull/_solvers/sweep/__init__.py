"""The sweep: an exact dynamic program over how many cars of each order line are taken.

`steps` cuts the yard into segments, `schedule` orders them and sizes the tables, `tables` does
the arithmetic, and `run` drives it forwards and traces the best plan back.
"""
