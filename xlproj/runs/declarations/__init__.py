"""What each job takes, declared once for the command line, Python, the studies and the ribbon.

Start at `jobs`. `settings` has the choices and how they are typed. `studies` reads a study
workbook's settings and sheets, and `input_sheets` lays a table out as such a sheet.
"""
