import pytest
from markdown_it import MarkdownIt

from atrah.report.experiment.page import compare
from tests.report.experiment.made_up import experiment


@pytest.mark.parametrize(
    ("name", "in_latex"),
    [
        ("[a](b)", "{[}a{]}(b)"),
        ("![a](b) <http://c>", r"!{[}a{]}(b) \textless{}http://c\textgreater{}"),
        ("*a* ~b~", r"{*}a{*} \textasciitilde{}b\textasciitilde{}"),
        ("&amp; $x^2$ `c`", r"\&amp; \$x\textasciicircum{}2\$ \textasciigrave{}c\textasciigrave{}"),
        ("\\input{a}\\|--", r"\textbackslash{}input\{a\}\textbackslash{}\textbar{}-{}-"),
        ("a\n\n# b", r"a \# b"),
    ],
)
def test_a_name_is_plain_text_in_markdown_and_latex(tmp_path, name, in_latex):
    compare(tmp_path, experiment(tmp_path, {name: lambda seed: [(1, 1000)]}, seeds=1))
    parser = MarkdownIt().enable(["table", "strikethrough"])
    tokens = parser.parse((tmp_path / "variants.md").read_text())
    cells = [token.children for token in tokens if token.type == "inline"]
    assert len(cells) == 12
    assert [(part.type, part.content) for part in cells[6]] == [("text", " ".join(name.split()))]
    rows = [line.split(" & ") for line in (tmp_path / "variants.tex").read_text().splitlines()]
    assert rows[4][:2] == [in_latex, "1 of 1"]
