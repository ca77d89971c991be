"""A song's form, found in its drumming: what repeats, and where the playing changes."""
