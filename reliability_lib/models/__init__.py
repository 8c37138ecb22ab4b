"""Each lesson's own mathematics, under the lesson's name."""
