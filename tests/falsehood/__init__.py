"""The test of falsehood: true claims are spoiled, mpmath confirms that they fail, and none may get a tick."""
