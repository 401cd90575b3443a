"""Offline HTML pages. Whatever comes from the user's files is escaped, or passed as JSON and shown as text."""

import html
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from atrah.io.formats.atomic import write_text

_PAGES = jinja2.Environment(
    loader=jinja2.PackageLoader("atrah.report", "pages"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_PAGES.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}


def shown(value: Any, form: str = ",.0f") -> str:
    """Nothing for what is unknown."""
    return "" if value is None or value != value else format(value, form)


_PAGES.filters["shown"] = shown


def write_page(path: Path, template: str, **content: Any) -> None:
    write_text(path, _PAGES.get_template(template).render(**content))


@dataclass(frozen=True)
class Chart:
    """A Plotly figure, as the JSON that plotly.js takes."""

    title: str
    x: str
    y: str
    traces: list[dict[str, Any]]
    note: str = ""
    x_axis: dict[str, Any] = field(default_factory=dict)
    y_axis: dict[str, Any] = field(default_factory=dict)

    def figure(self) -> dict[str, Any]:
        axes = {"xaxis": (self.x, self.x_axis), "yaxis": (self.y, self.y_axis)}
        layout = {
            key: {"title": {"text": text}, "automargin": True, **more}
            for key, (text, more) in axes.items()
        }
        return dict(_inert({"data": self.traces, "layout": layout}))


def _inert(value: Any) -> Any:
    """Plotly reads some HTML in its texts."""
    if isinstance(value, dict):
        return {key: _inert(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_inert(inner) for inner in value]
    return html.escape(value, quote=False) if isinstance(value, str) else value


def plotly_script() -> str:
    return files("plotly").joinpath("package_data/plotly.min.js").read_text(encoding="utf-8")
