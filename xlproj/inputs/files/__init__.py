"""Bytes to a grid of cells. Nothing here knows what the cells mean.

Start at `sources`, which tells the format by the content and hands it to `text_files` or
`workbook_files`; `archives` unpacks zipped CSV files, and `exports` knows the text of SIDRA's API,
Eurostat and HMD. `frames` takes a script's DataFrame instead. `grid` holds the cells that they
give, and `limits` says how many there may be.
"""
