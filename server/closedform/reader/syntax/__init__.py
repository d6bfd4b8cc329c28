"""From the text of one formula to syntax trees. `parse` is the way in."""
