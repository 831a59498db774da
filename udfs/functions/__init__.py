"""The worksheet functions, one topic a module: cells in, one call to xlproj, cells out.

`area_totals` is the shortest to start with. All are declared with `udfs.declare`, and convert
their cells with `udfs.cells`.
"""
