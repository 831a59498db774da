"""Comparing texts whatever their case, accents and punctuation."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=50_000)
def fold(text: str) -> str:
    """Lower case, without accents or punctuation, for comparing labels and names."""
    if text.isascii() and text.isalnum():
        return text.lower()
    plain = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(re.sub(r"[^\w%‰+]|_", " ", re.sub("[\u0300-\u036f]", "", plain)).split())
