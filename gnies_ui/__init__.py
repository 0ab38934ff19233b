"""The GnIES Explorer app and command line."""
