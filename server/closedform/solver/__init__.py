"""The mathematics. It knows nothing of documents or editors."""
