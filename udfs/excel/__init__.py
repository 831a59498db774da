"""The Excel add-in.

`sources` gathers the VBA in vba/ and generates the rest, and `build` packs it as xlproj.xlam. That
VBA calls `server`. `client` calls it in the same way from Python, to check an installation.
"""
