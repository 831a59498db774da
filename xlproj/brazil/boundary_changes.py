"""The changes of municipal boundaries that are known here."""

# The municipalities that gave territory to those installed in 2013, and to which.
DIVIDED_IN_2013 = {
    "1506807": "1504752",
    "4209409": "4212650",
    "4207007": "4220000",
    "4302105": "4314548",
    **dict.fromkeys(("5000203", "5002951", "5003256"), "5006275"),
}
# Those that no census has counted yet: where their people were in 2022, and their names.
CREATED_SINCE_2022 = {"5101837": ("5107925", "5106240")}
NAMES_SINCE_2022 = {"5101837": "Boa Esperança do Norte"}
