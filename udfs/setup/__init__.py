"""The `xlproj-addin` command: installing, removing and checking the add-in.

Start at `addin`. `excel_setup` and `calc_setup` install for each host. `doctor` gathers the
`findings` of `excel_checks` and `calc_setup`, which read Windows' settings through `registry`.
`start_menu` has the Start menu's entries.
"""
