"""Independent oracles that the tests share."""
