"""Each source recognises one kind of definition and turns it into a model."""
