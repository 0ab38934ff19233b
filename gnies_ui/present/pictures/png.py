"""A drawing as a PNG for print: its SVG, rendered by resvg."""

import io
import math

from gnies_ui.present.pictures.drawing import Drawing
from gnies_ui.present.pictures.print_sheet import sheet_of
from gnies_ui.present.pictures.svg import svg_of

_DPI = 400
_SCALE = _DPI / 96
_MOST_PIXELS = 8e6


def to_png(drawing: Drawing) -> bytes:
    """The same picture as `to_svg`, at 400 dpi unless that would exceed 8 megapixels."""
    sheet = sheet_of(drawing)
    return png_of(svg_of(sheet), sheet.width, sheet.height)


def png_of(svg: str, width: float, height: float) -> bytes:
    from font_source_sans_pro import font_files_ttf
    from PIL import Image
    from resvg_py import svg_to_bytes

    rendered = svg_to_bytes(
        svg,
        zoom=min(_SCALE, math.sqrt(_MOST_PIXELS / (width * height))),
        # Without a font resvg leaves the text out, and a server may have none. This one has Greek.
        font_files=[font_files_ttf["SourceSansPro"]],
        sans_serif_family="Source Sans Pro",
    )
    file = io.BytesIO()  # resvg does not record the resolution, which journals check
    Image.open(io.BytesIO(rendered)).convert("RGB").save(file, "PNG", dpi=(_DPI, _DPI))
    return file.getvalue()
