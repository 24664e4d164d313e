"""A sheet of paper in the site's colours. Lengths are millimetres."""

from fpdf import FPDF

from screening.recordings.results.report.fonts import FONT_FILES, drawable, font_path

INK, MUTED, BRAND, LINE = "#1c2b2b", "#526261", "#12504f", "#d5cdbf"
TINTS = {"calm": "#e6f3ea", "attention": "#fdf0d9", "urgent": "#fdebe7", "neutral": "#f3ede2"}
MARGIN = 16
# A4's width and US Letter's height, so that it prints whole on either.
PAGE = (210, 279)
LINE_MM_PER_PT = 0.48


class Sheet(FPDF):
    def __init__(self) -> None:
        super().__init__(format=PAGE)
        for style, name in FONT_FILES.items():
            self.add_font("body", style, font_path(name))
        self.set_margins(MARGIN, MARGIN - 2)
        self.set_auto_page_break(False)
        self.c_margin = 0
        self.add_page()

    def normalize_text(self, text: str) -> str:
        """The library passes all text through here. Call `drawable` first to lose less of it."""
        return super().normalize_text(drawable(text))

    def pen(self, size_pt: float, colour: str = INK, *, bold: bool = False) -> None:
        self.set_font("body", "B" if bold else "", size_pt)
        self.set_text_color(colour)

    def paragraph(
        self, text: object, size_pt: float = 9, colour: str = INK, *, bold: bool = False
    ) -> None:
        self.pen(size_pt, colour, bold=bold)
        height = size_pt * LINE_MM_PER_PT
        self.multi_cell(0, height, str(text), align="L", new_x="LMARGIN", new_y="NEXT")

    @property
    def room(self) -> float:
        return self.h - MARGIN + 4 - self.y

    def make_room(self, height: float) -> None:
        if self.room < height:
            self.add_page()

    def heading(self, text: str) -> None:
        self.ln(4)
        self.paragraph(text, 10.5, BRAND, bold=True)
        self.ln(1)

    def banner(self, tone: str, headline: object, text: str) -> None:
        self.set_fill_color(TINTS[tone])
        for words, size_pt, padding in ((headline, 12, (3, 4, 1)), (text, 9, (0, 4, 3))):
            self.pen(size_pt, bold=words is headline)
            height = size_pt * LINE_MM_PER_PT
            self.multi_cell(
                0, height, str(words), align="L", fill=True, padding=padding, new_x="LMARGIN"
            )
        self.set_fill_color("#ffffff")
