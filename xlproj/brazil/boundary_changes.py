"""The changes of municipal boundaries that are known here."""

# The municipalities that gave territory to those installed in 2013, and to which.
DIVIDED_IN_2013 = {
    "1506807": "1504752",
    "4209409": "4212650",
    "4207007": "4220000",
    "4302105": "4314548",
    **dict.fromkeys(("5000203", "5002951", "5003256"), "5006275"),
}
