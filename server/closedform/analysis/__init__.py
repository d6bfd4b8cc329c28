"""The facts about a definition and the verdict on a claim, each checked by a second route."""
