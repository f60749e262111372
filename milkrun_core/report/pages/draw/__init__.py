"""Charts as SVG that stands alone: every style is an attribute, and the legend is part of the picture."""
