"""The app's colours: Okabe and Ito's colour-blind-safe set, legible on light and on dark."""

BLUE = "#2F86C5"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILLION = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
YELLOW = "#B8A800"
GREY = "#848E98"

TARGET = ORANGE

CATEGORICAL = (BLUE, ORANGE, GREEN, VERMILLION, PURPLE, SKY, YELLOW, GREY)

# The quiet part of each scale is translucent, so it takes the colour of either theme.
FAINT = "rgba(132, 142, 152, 0.12)"
DIVERGING = (BLUE, FAINT, VERMILLION)


def tint(colour: str) -> str:
    """As strong as it can be under the text of either theme."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red}, {green}, {blue}, 0.55)"


def condition_colour(index: int) -> str:
    return CATEGORICAL[index % len(CATEGORICAL)]
