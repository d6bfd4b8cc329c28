"""Needs pdflatex with amsmath."""

from helpers import with_proof

CLAIMS = [
    r"For $n\ge1$ we have $\sum_{k=1}^n k^3=\frac{n^2(n+1)^2}{4}$. The text goes on.",
    r"For all $n\ge0$, \[ \sum_{k}(-1)^k\binom{2n}{k}^3=(-1)^n\frac{(3n)!}{n!^3}. \]",
    r"For $n\ge0$, \begin{align} \sum_{k=0}^n \binom nk\frac1{k+1} &= \frac{2^{n+1}-1}{n+1}. \end{align}",
    r"Let $F_0=0$, $F_1=1$, $F_{n+2}=F_{n+1}+F_n$. Then \[ F_{n+1}F_{n-1}=F_n^2+(-1)^n \quad (n\ge1). \]",
    r"For $0<x<2$, \begin{equation} \ln x=\sum_{n\ge1}\frac{(-1)^{n-1}}{n}(x-1)^n. \end{equation}",
    r"For all $x$ near $0$, \[ \ln(\tan x+\sec x)=\operatorname{arcsinh}(\tan x). \]",
    r"Let $a_0=x$ and $a_{n+1}=\frac{a_n}{1+a_n}$. Then $a_n=\frac{x}{nx+1}$ for all $n\ge0$.",
    r"Let $T(n)=2T(n/2)+n$, $T(1)=0$. Then $T(n)=n\log_2 n$.",
    r"Let $p(m,0)=p(0,n)=1$ and $p(m,n)=p(m-1,n)+p(m,n-1)$. Then $p(m,n)=\binom{m+n}{n}$.",
    r"The Fibonacci and Lucas numbers satisfy $2F_{m+n}=F_mL_n+F_nL_m$.",
]


def test_inserted_proofs_compile_with_amsmath_alone(pdflatex):
    assert pdflatex([with_proof(text) for text in CLAIMS]) is None
