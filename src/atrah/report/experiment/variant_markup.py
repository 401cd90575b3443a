"""Tables in Markdown and LaTeX, in which a variant's name is plain text whatever it holds."""

import re

from tabulate import tabulate

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
_MARKDOWN_SIGNS = re.compile(r"[\\`*_\[\]<>|&~^$#@:{}]|(?<=www)\.", re.IGNORECASE)
"""Markdown's own signs and those of its common extensions: tables, maths, emoji and bare links."""
_LATEX_SIGNS = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "&%$#_{}"},
        # At the start of a row, these would be read as arguments of the line break before it.
        **{sign: "{" + sign + "}" for sign in "[]*"},
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
    }
)
_LATEX_LIGATURES = re.compile(r"([-',])(?=\1)")


def without_breaks(text: str) -> str:
    """Put a space in place of line breaks and other control characters."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def markdown_table(rows: list[list[str]]) -> str:
    """Lay out a table whose first row holds the headings, and whose first column the names."""
    escaped = [[_in_markdown(name), *figures] for name, *figures in rows]
    table = tabulate(escaped, headers="firstrow", tablefmt="github", disable_numparse=True)
    return f"{table}\n"


def latex_table(rows: list[list[str]]) -> str:
    """Lay out a table for the package `booktabs`. The first row holds the headings."""
    headings, *body = [" & ".join(map(_in_latex, row)) + r" \\" for row in rows]
    text_lines = [
        r"\begin{tabular}{" + "l" * len(rows[0]) + "}",
        r"\toprule",
        headings,
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(text_lines) + "\n"


def _in_markdown(text: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\g<0>", without_breaks(text))


def _in_latex(text: str) -> str:
    return _LATEX_LIGATURES.sub(r"\1{}", without_breaks(text).translate(_LATEX_SIGNS))
