"""Expression nodes, and their lowerings to NumPy, CasADi, intervals and linear forms."""
