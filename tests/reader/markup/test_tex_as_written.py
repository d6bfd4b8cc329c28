"""What TeX would set, and with which values. Where pdflatex is installed, it confirms the expectations."""

import re
import shutil
import subprocess

import pytest

from closedform.reader.read import Reader, read
from closedform.reader.source import Language
from trees import shown_parts

# Each text, and the formulas that TeX sets. `$0$` is never set.
PLAIN_LATEX = [
    (r"\def\ifsame#1#2#3{#3} \iffalse \ifsame{a}{b}{$0$} \fi $1$", "1"),
    (r"\ifdefined\seen\endinput\fi \def\v{1} $\v$", "1"),
    (r"\newif\ifbrief \ifbrief\end{document}\fi $1$", "1"),
    (r"\expandafter\let\csname ifproofs\endcsname\iffalse $1$ \ifproofs $0$ \fi", "1"),
    (r"\def\v{1} \ifx\v\undefined\def\v{0}\fi $\v$", "1"),
    (r"\newif\ifold \def\v{1} \ifold\def\v{0}\fi $\v$ \oldtrue \ifold\def\v{2}\else\def\v{0}\fi $\v$", "1 2"),
    (r"\def\w{1} \edef\x{\w} \def\w{2} \let\y\w \def\w{3} $\x$ $\y$ $\w$", "1 2 3"),
    (r"\newcommand\x{0} \newcommand\choosex[1]{\renewcommand\x{#1}} \choosex{1} $\x$", "1"),
    (r"\newcommand\x{0} \newcommand\y{1} \RenewCommandCopy\x\y \renewcommand\y{0} $\x$", "1"),
    (r"\def\mk#1#2{\expandafter\def\csname n#1\endcsname##1{##1#2}} \mk{one}{} $\none{1}$", "1"),
    (r"\def\on{\fulltrue} \newif\iffull \def\go{\on} So {\go} \iffull $0$ \fi \go \iffull $1$ \fi", "1"),
    (r"\def\x{1} \newenvironment{two}{\def\x{2}}{} \begin{two} $\x$ \end{two} $\x$", "2 1"),
    (r"\newcommand\drop[1]{} \long\def\aside#1{} \drop{$0$} \aside{$0$ \par $0$} $1$", "1"),
    (r"\newcommand\second[2]{#2} \newcommand\also[1]{\second{#1}{}} \second{$0$}{$1$} \also{$0$}", "1"),
    (r"\newif\ifnotes \newcommand\note[1]{\ifnotes#1\fi} \note{$0$} \notestrue \note{$1$}", "1"),
    (r"\if0 $0$ \fi \ifnum0=1 $0$ \else $1$ \fi \iftrue $2$ \else $0$ \fi", "1 2"),
    (r"\def\blind{1} \if1\blind $1$ \fi \if0\blind $0$ \fi \ifnum\blind>0 $2$ \fi", "1 2"),
    (r"\iftrue \iffalse $0$ \else $1$ \fi \else \iftrue $0$ \else $0$ \fi \fi $2$", "1 2"),
    (r"\unless\iftrue $0$ \else $1$ \fi", "1"),
    (r"\newif\iflong $\iflong 0 \else 1 \fi$ \longtrue $\iflong 2 \else 0 \fi$", "1 2"),
    (r"\NewDocumentCommand\x{+m}{#1} \NewDocumentCommand\y{O{2} m}{#1} $\x{1}$ $\y{0}$ $\y[3]{0}$", "1 2 3"),
    (r"\NewDocumentCommand\x{s o}{\IfBooleanTF#1{1}{\IfNoValueTF{#2}{2}{#2}}} $\x*$ $\x$ $\x[3]$", "1 2 3"),
    (r"\NewDocumentCommand\x{d()}{\IfValueT{#1}{#1}} \def\y(#1,#2){#2} $\x(1)$ $\y(0,2)$", "1 2"),
    (r"\makeatletter \def\x{\@ifstar\x@a\x@b} \def\x@a{1} \def\x@b{2} \makeatother $\x*$ $\x$", "1 2"),
    (r"\newcommand\x[1][]{\ifx\relax#1\relax 1\else #1\fi} $\x$ $\x[2]$", "1 2"),
]
WITH_PACKAGES = [
    (r"\newcommand*{\name}[2]{\newcommand{{#1}}{{#2}}} \name{\x}{1} $\x$", "1"),
    (r"\iffalse \iftoggle{a}{$0$}{$0$} \ifstrempty{}{}{} \fi $1$", "1"),
    (r"\def\x{0} \ifthenelse{1=1}{\def\x{1}}{\def\x{0}} $\x$", "1"),
    (r"\newtoggle{a} \iftoggle{a}{$0$}{$1$} \toggletrue{a} \iftoggle{a}{$2$}{$0$}", "1 2"),
    (r"\newboolean{a} \setboolean{a}{true} \ifthenelse{\boolean{a}}{$1$}{$0$}", "1"),
    (r"\newcommand\x{0} \renewrobustcmd{\x}{1} $\x$", "1"),
    (r"\excludecomment{old} \includecomment{new} \begin{old}$0$\end{old} \begin{new}$1$\end{new}", "1"),
    (r"\lstnewenvironment{code}{}{} \begin{code} $0$ \end{code} \Verb|$0$| $1$", "1"),
    (r"\NewEnviron{old}{} \begin{old} $0$ \end{old} $1$", "1"),
    (r"\MakeShortVerb{\|} |$0$| $1$ \DeleteShortVerb{\|} |$2$|", "1 2"),
    (r"\usepackage{soul} \st{$0$} \ensuremath{1}", "1"),
    (r"\def\label#1{\@bsphack\protected@write\@auxout{}{#1}} \[ 1 \label{a} \]", "1"),
    (r"\def\frac#1#2{{\begingroup#1\endgroup\@@over#2}} $\frac12$", "<1/2>"),
    (r"\[ \abovedisplayskip=0pt plus 1pt \setlength{\jot}{2pt} \arraycolsep 1.4pt 1 \]", "1"),
    (r"\newcommand\eq[2]{\begin{equation}\label{#1} #2 \end{equation}} \eq{a}{1}", "1"),
    (r"\newcommand\be[1]{\begin{equation}\label{#1}} \def\ee{\end{equation}} \be{a} 1 \ee", "1"),
    (r"\newenvironment{eq}[1]{\begin{equation}\label{#1}}{\end{equation}} \begin{eq}{a} 1 \end{eq}", "1"),
]
IN_DOUBT = [
    r"\ifpdf \def\x{2} \fi",
    r"\ifpdf \else \gdef\x{2} \fi",
    r"\IfFileExists{a}{\def\x{2}}{}",
    r"\newif\ifa \DeclareOption{a}{\atrue} \ifa \def\x{2} \fi",
    r"\def\set{\def\x{2}} \ifnum\value{page}>1 \set \fi",
    r"\pgfmathsetmacro{\x}{1+1}",
    r"\appto\x{2}",
    r"\ifpdf \def\y{} \fi \ifdefined\y \def\x{2} \fi",
    r"\def\x{\ifodd\value{page} 1\else 2\fi}",
]


def formulas(text, reader=None):
    return [shown_parts(found.parts) for found in (reader or Reader()).read(text, Language.LATEX).formulas]


@pytest.mark.parametrize(("text", "found"), PLAIN_LATEX + WITH_PACKAGES)
def test_the_formulas_that_are_set(text, found):
    assert formulas(text) == found.split()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_tex_agrees(tmp_path):
    boxes = "\n".join(rf"\setbox0\vbox{{{text}}}\showbox0" for text, _ in PLAIN_LATEX)
    preamble = r"\documentclass{article}\showboxdepth9 \showboxbreadth999 \begin{document}"
    (tmp_path / "a.tex").write_text(f"{preamble}\n{boxes}\n\\end{{document}}")
    subprocess.run(["pdflatex", "-interaction=batchmode", "a.tex"], cwd=tmp_path, capture_output=True)
    shown = (tmp_path / "a.log").read_text("latin-1").split(r"> \box0=")[1:]
    digits = [" ".join(re.findall(r"^\.+\\OT1/cmr/m/n/10 (\d)$", box, re.MULTILINE)) for box in shown]
    assert digits == [found for _, found in PLAIN_LATEX]


@pytest.mark.parametrize("construct", IN_DOUBT)
def test_a_macro_in_doubt_makes_its_formula_unread(construct):
    assert formulas(rf"\def\x{{1}} {construct} $\x$ $3$") == ["?", "3"]


def test_both_branches_of_an_undecided_conditional_are_read():
    assert formulas(r"\ifpdf $1$ \end{document} \else \def\x{2} $\x$ \fi $3$") == ["1", "2", "3"]


@pytest.mark.parametrize("opener", [r"\iffalse", r"\begin{verbatim}", r"\def\drop#1{} \drop{"])
def test_what_is_never_closed_does_not_end_the_file(opener):
    assert formulas(f"{opener} Some words.\n\nThen $1$.") == ["1"]


@pytest.mark.parametrize("macro", [r"\def\x{\def\y{}\x\x} \x", r"\def\x#1{\x{#1#1}\def\y{}} \x{a}"])
def test_a_macro_that_calls_itself_ends(macro):
    assert formulas(macro + " $1$") == ["1"]


def test_a_switch_holds_across_sections_and_an_edit_to_it_is_seen():
    text = "\\newif\\iffull\n\\section{A}\n\\iffull $1$\n\\section{B}\n$2$ \\else $3$\n\\section{C}\n\\fi $4$"
    reader, full = Reader(), text.replace("\n", "\\fulltrue\n", 1)
    assert [formulas(each, reader) for each in (text, full, text)] == [
        ["3", "4"],
        ["1", "2", "4"],
        ["3", "4"],
    ]
    assert len(read(full, Language.LATEX).sections) > 2
