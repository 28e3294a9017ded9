"""From the files that yards have to the model's values. All tolerance for mess lives here.

Each module here reads one kind of input. They are built on stages: `cells` turns bytes into cells,
`layouts` turns those into one kind of table, `tables` turns its rows into cars, and `values` reads
what stands in a single cell. `warnings` then looks at what none of them used.
"""
