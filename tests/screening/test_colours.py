"""axe cannot judge a gradient, a drawing or a canvas, so their colours are judged here."""

import re

import pytest

from screening.core.environment import ASSETS_DIR

STYLES = ASSETS_DIR / "static" / "css"
LIGHT, DARK = (
    dict(re.findall(r"--([\w-]+): #(\w+);", part))
    for part in (STYLES / "tokens.css").read_text().split("prefers-color-scheme: dark")
)
TONES = ("brand", "calm", "attention", "urgent", "s1", "s2")
TEXT = [
    *((text, ground) for text in ("ink", "muted", *TONES) for ground in ("paper", "surface")),
    *((text, f"{tone}-tint") for tone in TONES for text in ("ink", "muted", tone)),
    *((text, ground) for text in ("on-deep", "on-deep-muted") for ground in ("deep", "deep-glow")),
    *(("muted", "sunken"), ("muted", "skin"), ("attention", "suspect"), ("gold", "deep")),
]
LINES = [
    *((line, ground) for line in ("line-strong", "focus") for ground in ("paper", "surface")),
    *(("coral", "deep"), ("s1", "skin"), ("brand", "suspect")),
]


def contrast(*colours):
    def luminance(colour):
        shares = [x / 255 for x in bytes.fromhex(colour if len(colour) == 6 else colour * 2)]
        r, g, b = (x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in shares)
        return 0.2126 * r + 0.7152 * g + 0.0722 * b

    darker, lighter = sorted(map(luminance, colours))
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("tokens", [LIGHT, LIGHT | DARK], ids=["light", "dark"])
def test_text_and_lines_stand_out_from_what_they_are_drawn_on(tokens):
    assert contrast("777777", "fff") == pytest.approx(4.48, abs=0.01)
    for pairs, least in ((TEXT, 4.5), (LINES, 3)):
        assert [pair for pair in pairs if contrast(*map(tokens.get, pair)) < least] == []


def test_only_sheets_that_look_the_same_in_both_schemes_name_a_colour():
    painted = re.compile(r"(?:color|background|fill|stroke|border)[\w-]*:[^;{}]*#[0-9a-f]{3,8}\b")
    naming = {path.name for path in STYLES.glob("*.css") if painted.search(path.read_text())}
    assert naming == {"viewer.css"}
