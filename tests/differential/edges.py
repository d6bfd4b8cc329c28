"""Problems that degenerate, or change their ways later than the final check looks."""

from differential.pieces import Problem, constant, linear, nonzero, number, total, value

_LATE = (
    "|#-@|", r"\min(#,@)", r"\max(#-@,0)", r"\binom{@}{#}", r"\binom{#}{@}", r"\binom{@-#}{2}", "(#-@)",
    r"\binom{#-@}{#}", r"\frac{1}{(#-@)!}", r"\frac{1}{(@-#)!}", "[#=@]", "[#<@]", r"\frac{1}{2#-2\cdot @+1}",
    r"\binom{@-#}{#}", r"\binom{2#-@}{#}", r"0^{|#-@|}", r"\binom{#-@}{#-@}", r"\sqrt{(#-@)^2}",
    r"\left(\sum_{j=@}^{#}j\right)", r"\left(\sum_{j=#}^{@}j\right)", r"\left(\prod_{j=1}^{#}(j-@)\right)",
    r"\binom{@-2#}{2#+1}", r"\binom{@-#}{@-#}", "0^{(#-@)^2}", r"(-1)^{|#-@|}",
     "F_{#-@}", r"\binom{#-@}{3}",
)  # fmt: skip
_PLAIN = (
    "x-x", r"\sin^2 x+\cos^2 x", r"\sqrt{x^2}", r"\ln(e^x)", r"\sqrt{(x-1)^2}", "x^{30}", r"e^{\ln(1+x)}",
    r"\arcsin x+\arccos x", r"\arctan x+\arctan\frac{1}{x}", r"\frac{1-x^{28}}{1-x}", r"\sin(\arcsin x)",
    r"\ln(x^2)-2\ln x", r"\frac{x^{27}}{1-x}", r"\sin 2x-2\sin x\cos x", r"\frac{\sin x}{x}", "e^{x^{26}}",
    r"\sqrt{1-2x+x^2}", r"\frac{1}{x^3}", r"\cos(3\arccos x)", r"\ln((x-1)^2)", r"\sqrt{x}\sqrt{x+x^2}",
    r"\sqrt{x-1}\sqrt{x-2}", r"\arccos(\cos x)", "(-1)^x", "x^x", "0", r"((x-1)^3)^{1/3}", r"\ln(-x)",
)  # fmt: skip


def _late(r, index):
    return r.choice(_LATE).replace("#", index).replace("@", str(r.choice((2, 3, 5, 27, 28, 31))))


def late_in_rule(r):
    late, c = _late(r, "n"), number(r)
    rule = r.choice(
        (
            f"a_{{n+1}}=({c})a_n+{late}",
            f"a_{{n+1}}={late}a_n+{r.choice('001')}",
            f"a_{{n+1}}=({linear(r)})a_n+{late}",
            f"a_{{n+2}}=({c})a_n+{late}",
            f"a_{{n+2}}={late}a_{{n+1}}+({c})a_n",
        )
    )
    second = f"$a_1={value(r)}$, " if "n+2}=" in rule else ""
    return Problem(rf"Let $a_0={value(r)}$, {second}${rule}$ for $n\ge0$.")


def late_in_sum(r):
    other = r.choice(("", "", "k", "2^k", "(-1)^k", r"\binom{n}{k}", "(n-k)", "H_k"))
    late = _late(r, r.choice(("k", "k", "k", "n", "(n-k)")))
    formula = r.choice((*[rf"\sum_{{k=0}}^n {other}{late}"] * 3, total(_late(r, "n"), "2^n")))
    return Problem(rf"Let $s_n={formula}$ for $n\ge0$.")


def degenerate_sequence(r):
    c, s = nonzero(r), r.choice((0, 0, 1, -2, -5))
    u, v, body = linear(r), linear(r), r.choice(("k", "2", "2^k", "n"))
    return Problem(
        r.choice(
            (
                rf"Let $a_{{{s}}}=0$, $a_{{n+1}}=({linear(r)})a_n$ for $n\ge{s}$.",
                rf"Let $a_{{{s}}}={value(r)}$, $a_{{n+1}}=({u})({v})a_n+{c}$ for $n\ge{s}$.",
                rf"Let $a_{{{s}}}={value(r)}$, $a_{{n+1}}=a_n-a_n+({constant(r)})^n$ for $n\ge{s}$.",
                rf"Let $a_n=\binom{{{u}}}{{{v}}}$ for $n\ge{s}$.",
                rf"Let $a_n=\binom{{{u}}}{{{v}}}+({c})^n F_n$ for $n\ge{s}$.",
                rf"Let $a_n=\sum_{{k={u}}}^{{{v}}}{body}$ for $n\ge{s}$.",
                rf"Let $a_n=\prod_{{k={u}}}^{{{v}}}{body}$ for $n\ge{s}$.",
                rf"Let $a_n=\sum_{{k}}\binom{{n}}{{k}}\binom{{{linear(r, 'k')}}}{{{v}}}$ for $n\ge0$.",
                rf"Let $a_n=\sum_{{k=0}}^n (-1)^k\binom{{n}}{{k}}k^{{{r.randint(0, 4)}}}$ for $n\ge0$.",
            )
        )
    )


def degenerate_function(r):
    other = r.choice(("", "", "", "+e^x", "-1", r"+\frac{1}{1-x}", r"\cdot\ln(1+x)"))
    point = r.choice(("", "", "", *(f"% closedform: at={p}\n" for p in ("1", "-1", "oo", "-oo"))))
    return Problem(rf"{point}Let $f(x)=\left({r.choice(_PLAIN)}\right){other}$.")


GENERATORS = (late_in_rule, late_in_sum, degenerate_sequence, degenerate_function) * 2
