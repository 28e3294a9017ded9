"""From the files that yards have to the model's values. All tolerance for mess lives here.

Each module here reads one kind of input. They are built on three stages: `cells` turns bytes into
cells, `tables` turns cells into records, and `values` reads what stands in a single cell.
"""
