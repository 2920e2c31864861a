"""The drive designs that ship with xlsolver."""
