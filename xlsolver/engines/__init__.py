"""One module an engine: a Problem goes in and an Outcome comes out."""
