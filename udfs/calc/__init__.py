"""The LibreOffice Calc extension: a thin client in the office, and a worker beside it.

`build` packs office/, which runs on LibreOffice's own Python, as xlproj.oxt. That code starts
`worker`, which has numpy and xlproj, and sends it each call.
"""
