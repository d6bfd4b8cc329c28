"""Slips of the pen: a text with a few of its tokens dropped, doubled, swapped or taken from another."""

import re

_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\*?\}|\\[A-Za-z]+|\\.|[A-Za-z]{3,}|\d+|\s+|.", re.DOTALL)
_KINDS = (
    ("0", "1", "2", "3", "4", "5", "7", "12"),
    ("n", "k", "x", "a", "i", "e", "m"),
    ("+", "-", "/", "^"),
    ("=", "<", ">", r"\ge", r"\le", r"\ne", r"\sim"),
    (r"\sum", r"\prod", r"\int", r"\lim"),
    (r"\frac", r"\binom"),
    (r"\sin", r"\cos", r"\tan", r"\log", r"\ln", r"\exp", r"\sqrt", r"\Gamma", r"\arcsin", r"\zeta"),
)
_KIND_OF = {token: kind for kind in _KINDS for token in kind}
_OPERANDS = (
    *("0", "{-1}", "(-1)", r"{\frac12}", "{0.5}", r"{\infty}", r"{\pi}", "i", r"{\sqrt2}", r"{\alpha}"),
    *("n", "x", "k", "{2n}", "{n^2}", "{(n-3)}", "{n!}", "{|x|}", r"{\lfloor n/2\rfloor}", r"{\frac10}"),
)


def garbled(text, donors, random):
    """Mostly no longer well formed: for the readers."""
    tokens = _TOKEN.findall(text)
    for _ in range(random.choice((1, 1, 2, 4))):
        start = random.randint(0, len(tokens))
        end = start + random.choice((0, 1, 1, 2, 5))
        foreign = _TOKEN.findall(random.choice(donors))
        cut = random.randint(0, len(foreign))
        tokens[start:end] = random.choice(
            ([], tokens[start:end] * 2, tokens[start:end][::-1], foreign[cut : cut + random.randint(1, 8)])
        )
    return "".join(tokens)


def varied(text, random):
    """Mostly still well formed, but other mathematics: for the engine."""
    tokens = _TOKEN.findall(text)
    places = [place for place, token in enumerate(tokens) if token in _KIND_OF]
    for place in random.sample(places, min(len(places), random.choice((1, 1, 2, 3)))):
        is_operand = tokens[place].isalnum() and random.random() < 0.5
        tokens[place] = random.choice(_OPERANDS if is_operand else _KIND_OF[tokens[place]])
        tokens[place] += " " * tokens[place].startswith("\\")
    return "".join(tokens)
