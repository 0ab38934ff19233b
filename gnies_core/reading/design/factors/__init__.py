"""Which columns were changed on purpose, which are adjusted for, and which are in doubt."""
