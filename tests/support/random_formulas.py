"""Random formulas with lookups, branches, rounding and regions where they are errors."""

TABLE = {"F1": [[1, 2.5, "a"], [2, -1, "b"], [3, 7, "a"], [5, 0.5, "c"]]}

_FORMS = [
    "({0}+{1})",
    "({0}-{1})",
    "({0}*{1})",
    "({0}/{1})",
    "({0})^2",
    "SQRT({0})",
    "LN({0})",
    "ABS({0})",
    "MIN({0},{1})",
    "MAX({0},{1},1)",
    "IF({0}>{1},{2},{0})",
    "IF({0}={1},{2},3)",
    "IF(AND({0}<=2,{1}<>1),{2},-1)",
    "IF(OR({0}<1,{1}>=3),2,{2})",
    "IFERROR({0},{1})",
    "ROUND({0}/3,1)",
    "INT({0}/2)",
    "MOD({0},3)",
    "VLOOKUP({0},F1:G4,2)",
    "VLOOKUP({0},F1:G4,2,FALSE)",
    "INDEX(G1:G4,MATCH({0},F1:F4,0))",
    "_xlfn.XLOOKUP({0},F1:F4,G1:G4,{1})",
    "CHOOSE({0},{1},4,{2})",
    'IF(VLOOKUP({0},F1:H4,3)="a",{1},2)',
    "SUMIF(F1:F4,{0},G1:G4)",
    "({0}>={1})*{2}",
]
_CURVES = ["SIN({0})", "COS({0})", "EXP({0}/9)", "ATAN({0})", "ACOS({0}/5)", "({0})^3", "({0})^-1", "2^MIN({0},9)"]


def random_formula(random, variables, depth):
    if depth == 0 or random.random() < 0.15:
        return str(random.choice(variables) if random.random() < 0.75 else random.choice([0, 1, 2, 3, 0.5]))
    form = random.choice(_CURVES if random.random() < 0.12 else _FORMS)
    return form.format(*(random_formula(random, variables, depth - 1) for _ in range(3)))
