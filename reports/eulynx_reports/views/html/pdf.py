"""Sets the laboratory report with ReportLab, which needs neither a browser nor a system library.

It knows the few elements that templates/laboratory.html and parts.html use. A `div` is kept on one page, an `hr`
ends one, and a table's `data-widths` gives the proportions of its columns.
"""

from collections.abc import Iterator
from functools import cache
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import Element, fromstring
from xml.sax.saxutils import escape

from reportlab.graphics import shapes
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import CondPageBreak, KeepTogether, PageBreak, Paragraph, SimpleDocTemplate, Table

_MARGIN = 50
_WIDTH = A4[0] - 2 * _MARGIN - 12  # a frame has 6 points of padding
_HEIGHT = A4[1] - 2 * _MARGIN - 12
_INK, _QUIET, _LINE = "#1b2530", "#566270", HexColor("#cfd6de")
_COLOURS = {"pass": "#1a7343", "fail": "#b3261e", "inconclusive": "#855800"}
_GROUNDS = {"notice": "#fdf6e3", "passed": "#e5f3ea", "failed": "#fbeae8", "incomplete": "#fcf1d8"}
_SIZES = {
    "h1": (22, 0, 6),
    "h2": (12.5, 16, 5),
    "h3": (9.5, 9, 3),
    "p": (8.5, 3, 3),
    "li": (8.5, 1, 1),
    "td": (7.5, 0, 0),
}
"""Of the font, the space before and the space after."""
_LENGTHS = ("x", "y", "cx", "cy", "r", "width", "height")
_LONGEST = 1500
"""Of one run of text."""


def pdf(xhtml: str) -> bytes:
    article, file = fromstring(xhtml), BytesIO()
    title = _glyphs(article.attrib["title"])
    margins = {f"{side}Margin": _MARGIN for side in ("left", "right", "top", "bottom")}
    document = SimpleDocTemplate(file, pagesize=A4, title=title, creator="eulynx-conformance", author="", **margins)

    class Numbered(Canvas):  # type: ignore[misc]
        """Each page refers to a form for its number, which is drawn once the last page is known."""

        def showPage(self) -> None:
            self.setFont(_font().fontName, 6.5)
            self.setFillColor(_QUIET)
            self.drawString(_MARGIN + 6, 34, title)
            self.drawString(_MARGIN + 6, 25, f"Seal (SHA-256 of SHA256SUMS): {article.attrib['seal']}")
            self.doForm(f"page{self.getPageNumber()}")
            super().showPage()

        def save(self) -> None:
            pages = self.getPageNumber() - 1
            for page in range(1, pages + 1):
                self.beginForm(f"page{page}")
                self.setFont(_font().fontName, 7.5)
                self.drawRightString(A4[0] - _MARGIN - 6, 34, f"Page {page} of {pages}")
                self.endForm()
            super().save()

    document.build(list(_blocks(article)), canvasmaker=Numbered)
    return file.getvalue()


@cache
def _font() -> Any:
    """Registers the font.

    DejaVu covers most of Europe's scripts. ReportLab's own Vera, which is always there, covers the western ones.
    """
    try:
        regular, bold = TTFont("text", "DejaVuSans.ttf"), TTFont("text-bold", "DejaVuSans-Bold.ttf")
    except TTFError:
        regular, bold = TTFont("text", "Vera.ttf"), TTFont("text-bold", "VeraBd.ttf")
    for font in (regular, bold):
        pdfmetrics.registerFont(font)
    pdfmetrics.registerFontFamily("text", normal="text", bold="text-bold")
    return regular


def _glyphs(text: str) -> str:
    """Spells out each character that the font lacks, rather than lose it."""
    if text.isascii():
        return text
    known = _font().face.charToGlyph
    return "".join(
        character if character.isascii() or ord(character) in known else ascii(character)[1:-1] for character in text
    )


@cache
def _style(tag: str, kind: str = "") -> Any:
    size, before, after = _SIZES[tag]
    font = _font().fontName + "-bold" * tag.startswith("h")
    style = ParagraphStyle(tag, fontName=font, fontSize=size, leading=size * 1.3, spaceBefore=before, spaceAfter=after)
    style.textColor, style.bulletFontName = (_QUIET if kind == "quiet" else _INK), font
    style.leftIndent, style.embeddedHyphenation = 10 * (tag == "li"), 1
    if kind in _GROUNDS:
        style.backColor, style.borderPadding, style.spaceBefore, style.spaceAfter = _GROUNDS[kind], 4, 8, 8
    return style


def _blocks(parent: Element) -> Iterator[Any]:
    for element in parent:
        match element.tag:
            case "div":
                yield KeepTogether([block for block in _blocks(element) if not isinstance(block, CondPageBreak)])
            case "ul":
                yield from (Paragraph(_inline(item), _style("li"), bulletText="•") for item in element)
            case "table":
                yield _table(element)
            case "hr":
                yield PageBreak()
            case "svg":
                yield _drawing(element)
            case tag:
                if tag in ("h2", "h3"):
                    yield CondPageBreak(90)
                yield Paragraph(_inline(element), _style(tag, element.get("class", "").rpartition(" ")[2]))


def _inline(element: Element) -> str:
    """Converts an element to ReportLab's markup. ReportLab reads markup of its own, so all text is escaped anew."""

    def text(words: str | None) -> str:
        return escape(_glyphs(words[:_LONGEST] + "…" * (len(words) > _LONGEST))) if words else ""

    inner = text(element.text) + "".join(_inline(child) + text(child.tail) for child in element)
    kinds = element.get("class", "").split()
    if "v" in kinds:
        word = f"<b>{inner}</b>" if kinds[-1] in _COLOURS else inner
        return f'<font color="{_COLOURS.get(kinds[-1], _QUIET)}">{word}</font>'
    return {"b": f"<b>{inner}</b>", "small": f'<font color="{_QUIET}">{inner}</font>', "br": "<br/>"}.get(
        element.tag, inner
    )


class _WholeRows(Table):  # type: ignore[misc]
    """Splits a row only if not even an empty page can hold it."""

    def split(self, width: float, height: float) -> Any:
        self.splitInRow = 0
        parts = super().split(width, height)
        if not parts and height > _HEIGHT - 20:
            self.splitInRow = 1
            parts = super().split(width, height)
        return parts


def _table(element: Element) -> Any:
    shares = [float(share) for share in element.attrib["data-widths"].split()]
    rows = [
        [Paragraph(_inline(cell), _style("td", "quiet" * (cell.tag == "th"))) for cell in row]
        for row in element.iter("tr")
    ]
    padding = 12 if element.get("class") == "signatures" else 2.5
    style = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("LINEBELOW", (0, 0), (-1, -1), 0.4, _LINE),
        ("LEFTPADDING", (0, 0), (-1, -1), 0),
        ("TOPPADDING", (0, 0), (-1, -1), padding),
        ("BOTTOMPADDING", (0, 0), (-1, -1), padding),
    ]
    widths, heads = [_WIDTH * share / sum(shares) for share in shares], len(element.findall("thead"))
    return _WholeRows(rows, widths, style=style, repeatRows=heads, spaceBefore=3, spaceAfter=8)


def _drawing(svg: Element) -> Any:
    _, _, width, height = map(float, svg.attrib["viewBox"].split())
    scale = _WIDTH / width
    drawing = shapes.Drawing(_WIDTH, height * scale)
    for element in svg.iter():
        at = {key: float(value) * scale for key, value in element.items() if key.rstrip("12") in _LENGTHS}
        at |= {key: height * scale - at[key] for key in ("y", "y1", "y2", "cy") if key in at}
        colour = HexColor(element.get("fill") or element.get("stroke") or _INK)
        filled = {"fillColor": colour, "strokeColor": None}
        match element.tag:
            case "rect":
                drawing.add(shapes.Rect(at["x"], at["y"] - at["height"], at["width"], at["height"], **filled))
            case "circle":
                drawing.add(shapes.Circle(at["cx"], at["cy"], at["r"], **filled))
            case "line":
                drawing.add(shapes.Line(at["x1"], at["y1"], at["x2"], at["y2"], strokeColor=colour, strokeWidth=0.7))
            case "text":
                look = {"fontName": _font().fontName, "fontSize": 6.5, "textAnchor": element.get("text-anchor")}
                drawing.add(shapes.String(at["x"], at["y"], element.text, fillColor=colour, **look))
    return drawing
