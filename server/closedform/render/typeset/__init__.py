"""Views drawn as SVG: the card of a hover, and the page of details."""
