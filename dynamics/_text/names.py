"""Names, however they are spelt: δ is delta, and x₁ is x1."""

import re
import unicodedata

_SPELT = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_SMALL = dict(zip(_SPELT.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"  # the others look like Latin letters, and are read as those
GREEK = _SMALL | {name.title(): small.upper() for name, small in _SMALL.items() if small.upper() in _CAPITALS}

_SPELLINGS = (
    str.maketrans({letter: name for name, letter in GREEK.items()})
    | str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX")
    | str.maketrans({"ς": "sigma", "{": "", "}": "", "′": "'", "’": "'"})
)
_PARTS = re.compile(r"(?P<stem>.+?)(?P<bar>_?bar)?(?:_(?P<index>.+)|(?P<digits>[0-9]+))?", re.DOTALL)
_SHORT_GREEK = {"eps": "epsilon"}
_INDEXED_GREEK = re.compile(
    f"({'|'.join(name for name in GREEK if len(name) > 4 or name in ('tau', 'beta'))})([a-zA-Z]|inf|max|min)"
)
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def canonical_name(name: str) -> str:
    """The spelling under which a model knows the name."""
    if name.isascii() and name.isalnum():
        return name
    return unicodedata.normalize("NFKC", name).translate(_SPELLINGS)


def _parts(name: str) -> tuple[str, bool, str]:
    """The stem, whether it carries a bar, and the subscript."""
    parts = _PARTS.fullmatch(name)
    if parts is None:
        return name, False, ""
    stem, index = _SHORT_GREEK.get(parts["stem"], parts["stem"]), parts["index"] or parts["digits"] or ""
    if parts["bar"] and len(stem) > 1 and stem not in GREEK:
        return parts["stem"] + parts["bar"], False, index
    if not index and (indexed := _INDEXED_GREEK.fullmatch(stem)):
        stem, index = indexed.groups()
    return stem, bool(parts["bar"]), index


def spelling_of(name: str) -> tuple[str, bool, str, int]:
    """What names share that are typeset alike, as k_1 and k1 or ẋ and x' are."""
    plain = unicodedata.normalize("NFD", name).replace("\u0307", "'").replace("\u0308", "''")
    return *_parts(plain.replace("'", "")), plain.count("'")


def name_label(name: str) -> str:
    """The name in plain Unicode, for an axis or a slider: λ₁ for lambda1."""
    if name.endswith("'") and (stem := name.rstrip("'")):
        return name_label(stem) + {2: "″", 3: "‴"}.get(name.count("'"), "′" * name.count("'"))
    stem, bar, index = _parts(canonical_name(name))
    label = GREEK.get(stem, stem) + "\u0304" * bar
    if index.isascii() and index.isdigit():
        return label + index.translate(_SUBSCRIPTS)
    return f"{label}_{GREEK.get(index, index)}" if index else label


def name_tex(name: str, accent: str = "") -> str:
    """The name in TeX, with an accent such as `dot` over its stem. Only letters, digits and _ survive."""
    if name.endswith("'") and (stem := name.rstrip("'")):
        return f"{{{name_tex(stem, accent)}{name[len(stem) :]}}}"
    stem, bar, index = _parts(re.sub(r"\W", "", canonical_name(name)))
    tex = _word_tex(stem)
    for mark in filter(None, ("bar" * bar, accent)):
        tex = rf"\{mark}{{{tex}}}"
    return f"{tex}_{{{_word_tex(index)}}}" if index else tex


def is_one_letter(name: str) -> bool:
    """Whether the name is typeset as a single letter, with or without a subscript."""
    stem = _parts(name)[0]
    return len(stem) == 1 or stem in GREEK


def _word_tex(word: str) -> str:
    if word in GREEK:
        return r"\varepsilon" if word == "epsilon" else "\\" + word
    if word == "inf":
        return r"\infty"
    if word.isascii() and (word.isdigit() or (len(word) == 1 and word.isalpha())):
        return word
    return r"\mathrm{" + word.replace("_", r"\_") + "}"
