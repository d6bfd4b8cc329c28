"""Random sums, products and explicit sequences, and claims about them that fail late."""

from differential.pieces import (
    Problem,
    any_polynomial,
    constant,
    factors,
    linear,
    nonzero,
    number,
    pick,
    total,
)


def _hypergeometric(r, k="k"):
    return pick(
        r,
        lambda: f"({any_polynomial(r, k)})",
        lambda: f"({constant(r)})^{{{k}}}",
        lambda: rf"\frac{{1}}{{{factors(r, k, lowest=1)}}}",
        lambda: rf"\frac{{1}}{{2{k}-{r.choice((1, 3, 7))}}}",
        lambda: r.choice((f"({k}+{r.randint(0, 2)})!", rf"\frac{{1}}{{({k}-{r.randint(0, 2)})!}}")),
        lambda: rf"\binom{{{r.choice(('2' + k, '5', '-3', 't', '1/2', k + '+2'))}}}{{{k}}}",
        lambda: rf"\binom{{{linear(r, k)}}}{{{r.randint(1, 3)}}}",
    )


def _other(r, k="k"):
    shapes = (
        "H_{#}", "H_{2#}", "H_{#}^2", "H_{#}^{(2)}", "F_{#}", "F_{2#+1}", "F_{#}^2", r"\lfloor #/2\rfloor",
        r"\lceil #/3\rceil", r"\cos(# t)", r"\sin\frac{\pi #}{3}", "|#-2|", r"\ln\frac{#+2}{#+1}",
        r"(-1)^{\lfloor #/2\rfloor}", r"(# \bmod 3)", r"\min(#,3)",
        r"\left(\sum_{j=1}^{#}\frac{(-1)^j}{j}\right)",
    )  # fmt: skip
    return r.choice(shapes).replace("#", k)


def _term(r, k="k"):
    parts = [_hypergeometric(r, k) for _ in range(r.randint(1, 2))]
    return r"\cdot ".join([*parts[:1], _other(r, k)] if r.random() < 0.4 else parts)


def _defined(r, formula, **flags):
    return Problem(rf"Let $s_n={formula}$ for $n\ge{r.choice((0, 0, 0, 1, 2))}$.", **flags)


def _upper(r):
    return r.choice((*"nnnnnn", "n-1", "n+1", "n-3", "2n", "2n+1", r"\lfloor n/2\rfloor", r"\min(n,4)"))


def indefinite(r):
    lower = r.choice((*"00011123", "-2", "n"))
    return _defined(r, rf"\sum_{{k={lower}}}^{{{_upper(r)}}}{_term(r)}")


def telescoping(r):
    shape = _hypergeometric(r, "(#)") + r"\cdot " + _hypergeometric(r, "(#)")
    difference = f"{shape.replace('#', 'k+1')}-{shape.replace('#', 'k')}"
    return _defined(r, rf"\sum_{{k=1}}^{{n}}\left({difference}\right)", has_closed_form=True)


def definite(r):
    def binomial():
        top = r.choice((*"nnnn", "2n", "n+k", "n-k", "n+1", "n-1", "2k", "t", "k", "2n-k", "-n", "k-n"))
        return rf"\binom{{{top}}}{{{r.choice((*'kkkkk', 'n-k', '2k', 'k+1', 'k-1', 'n', '2k+1', '2'))}}}"

    weight = pick(
        r,
        lambda: r.choice(("1", "(-1)^k")),
        lambda: _hypergeometric(r),
        lambda: rf"\frac{{{r.choice(('1', '(-1)^k'))}}}{{{r.choice(('n+k+1', 'n-k+1', '2n-2k+1', 'n+1'))}}}",
        lambda: r.choice(("H_k", "F_k", "F_{n-k}", "(n-2k)", "|n-2k|", "(n-k)!", "2^{n-k}", r"\min(k,n-k)")),
    )
    body = "".join(binomial() for _ in range(r.choice((0, 1, 1, 1, 2, 2))))
    lower = r.choice((*"00000112", "-n", "-1", r"\lceil n/2\rceil"))
    return _defined(r, rf"\sum_{{k={lower}}}^{{{_upper(r)}}}{body}{weight}")


def double(r):
    inner = r.choice((r"\binom{k}{j}", r"\binom{n}{j}", r"\frac{1}{j+1}", "(k-j)", _hypergeometric(r, "j")))
    bounds = r.choice(("_{j=0}^{k}", "_{j=1}^{k-1}", "_{j=k}^{n}", "_{j=0}^{n-k}", "_{j=2}^{k}"))
    return _defined(r, rf"\sum_{{k={r.choice('01')}}}^{{n}}{_hypergeometric(r)}\sum{bounds}{inner}")


def product(r):
    body = rf"\frac{{{r.choice((factors(r, 'k'), any_polynomial(r, 'k')))}}}{{{factors(r, 'k', lowest=1)}}}"
    body = r.choice((body, body, body, "(n+k)", "(n-k)", "2^k", "(2k-n)"))
    return _defined(r, rf"\prod_{{k={r.choice('0112')}}}^{{{_upper(r)}}}{body}")


def explicit(r):
    return _defined(r, total(*(_term(r, "n") for _ in range(r.randint(1, 2)))))


def infinite(r):
    poles = "".join(f"({r.choice('1123')}k+{r.randint(1, 4)})" for _ in range(r.randint(2, 3)))
    body = pick(
        r,
        lambda: rf"\frac{{{r.choice(('1', '(-1)^k', '(-1)^k k', '2^{-k}'))}}}{{{poles}}}",
        lambda: rf"\frac{{{_term(r)}}}{{{r.choice(('k!', '5^k', '(2k)!', '(-7)^k'))}}}",
        lambda: rf"\frac{{{any_polynomial(r, 'k')}}}{{\binom{{2k}}{{k}}}}",
        lambda: rf"\frac{{1}}{{k^2+{r.randint(1, 4)}}}",
    )
    return Problem(rf"\[ \sum_{{k={r.choice('0112')}}}^{{\infty}}{body} \]")


def late_failure(r):
    """A true identity, spoilt from or at one index that no search for counterexamples reaches."""
    m, c = r.choice((70, 150, 400, 1100)), nonzero(r)
    flaw = r.choice(
        (
            rf"\binom{{#}}{{{m}}}", rf"\lfloor #/{m}\rfloor", rf"\binom{{0}}{{#-{m}}}", rf"\max(#-{m},0)",
            rf"(|#-{m}|+#-{m})", rf"\frac{{1}}{{(#-{m})!}}", rf"\prod_{{j=0}}^{{{m}}}(#-j)", rf"[#={m}]",
            rf"\sum_{{j={m}}}^{{#}}j", rf"(\sqrt{{(#-{m})^2}}+#-{m})", rf"((# \bmod {m})-#)",
            rf"\left(\binom{{{m}-#}}{{{m}-#}}-1\right)", rf"0^{{|#-{m}|}}",
        )
    )  # fmt: skip
    body, right = r.choice(
        (
            ("k", r"\frac{n(n+1)}{2}"),
            (r"\binom{n}{k}", "2^n"),
            (r"\binom{n}{k}^2", r"\binom{2n}{n}"),
            ("H_k", "(n+1)H_n-n"),
            ("F_k", "F_{n+2}-1"),
        )
    )
    in_n, in_k, start = flaw.replace("#", "n"), flaw.replace("#", "k"), number(r)
    text = r.choice(
        (
            rf"For $n\ge0$, \[ \sum_{{k=0}}^n {body}={right}+({c}){in_n}. \]",
            rf"For $n\ge0$, \[ \sum_{{k=0}}^n \left({body}+({c}){in_k}\right)={right}. \]",
            rf"Let $a_0={start}$, $a_{{n+1}}=2a_n+{in_n}$ for $n\ge0$. Then $a_n=({start})2^n$ for $n\ge0$.",
        )
    )
    return Problem(text, is_false=True)


GENERATORS = (*(indefinite, definite) * 3, telescoping, double, product, explicit, infinite, late_failure)
