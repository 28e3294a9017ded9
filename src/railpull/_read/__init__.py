"""From the files that yards have to a Yard and an Order. All tolerance for mess lives here.

bytes to cells:    source, book (decoding, delimited, workbook, jsonfile), grid
cells to columns:  vocabulary, columns
columns to cars:   rows, track_names, lineup, cars (values, dates, lengths), yard
"""
