"""Classic mixed-discrete design problems as plain sheets, each with its published optimum.

Variables are in column A and start at zero, where most of the sheets show an error. Constraints are in column C.
"""

from tests.support.belt_chain import DIAMETERS, LENGTHS
from tests.support.books import write_book


def _sheet(bounds, integers, objective, limits, work=(), tables=None):
    """Each limit is a formula that must not exceed 0; the working goes in column B, the objective in D1."""

    def write(path):
        cells = {"A1": [0] * len(bounds), "B1": list(work), "C1": list(limits), "D1": objective, **(tables or {})}
        constraints = [f"C1:C{len(limits)} <= 0"] if limits else []
        for row, (low, high) in enumerate(bounds, 1):
            constraints += [f"A{row} {sign} {end}" for sign, end in ((">=", low), ("<=", high)) if end is not None]
        constraints += [f"A{row} int" for row in integers]
        return write_book(path, cells, f"A1:A{len(bounds)}", constraints, minimise="D1", neg=1)

    return write


_WIRES = [0.009, 0.0095, 0.0104, 0.0118, 0.0128, 0.0132, 0.014, 0.015, 0.0162, 0.0173, 0.018, 0.02, 0.023, 0.025]
_WIRES += [0.028, 0.032, 0.035, 0.041, 0.047, 0.054, 0.063, 0.072, 0.08, 0.092, 0.105, 0.12, 0.135, 0.148, 0.162]
_WIRES += [0.177, 0.192, 0.207, 0.225, 0.244, 0.263, 0.283, 0.307, 0.331, 0.362, 0.394, 0.4375, 0.5]

# fmt: off
CLASSICS = {
    "gear train": (2.700857e-12, _sheet([(12, 60)] * 4, [1, 2, 3, 4], "=(1/6.931-A1*A2/(A3*A4))^2", [])),
    "pressure vessel": (6059.7143, _sheet(
        [(1, 99), (1, 99), (10, 200), (10, 200)], [1, 2],
        "=0.6224*B1*A3*A4+1.7781*B2*A3^2+3.1661*B1^2*A4+19.84*B1^2*A3",
        ["=0.0193*A3-B1", "=0.00954*A3-B2", "=1296000-PI()*A3^2*A4-4/3*PI()*A3^3"],
        ["=0.0625*A1", "=0.0625*A2"])),
    "stepped cantilever": (64578.19, _sheet(
        [(1, 5), (30, 65), (1, 4), (1, 4), (1, 4), (1, 4), (1, 5), (30, 65), (1, 5), (30, 65)], range(1, 7),
        "=100*SUMPRODUCT(F1:F5,G1:G5)",
        [*(f"=6*50000*100*{6 - n}/(F{n}*G{n}^2)-14000" for n in range(1, 6)), *(f"=G{n}-20*F{n}" for n in range(1, 6)),
         "=50000*100^3/(3*2E7)*SUMPRODUCT({61;37;19;7;1}/(F1:F5*G1:G5^3/12))-2.7"],
        tables={"F1": [["=A1", "=A2"], ["=INDEX(I1:I4,A3)", "=INDEX(J1:J4,A4)"],
                       ["=INDEX(I1:I4,A5)", "=INDEX(J1:J4,A6)"], ["=A7", "=A8"], ["=A9", "=A10"]],
                "I1": [[2.4, 45], [2.6, 50], [2.8, 55], [3.1, 60]]})),
    "clutch brake": (0.3136566, _sheet(
        [(60, 80), (90, 110), (1, 5), (60, 100), (2, 9)], range(1, 6), "=PI()*B3*B1*(A5+1)*7.8E-6",
        ["=20-(A2-A1)", "=(A5+1)*(B1+0.5)-30", "=B6-1", "=B6*B7-10", "=B7-10", "=B8-15", "=1.5*40-B5"],
        ["=CHOOSE(A3,1,1.5,2,2.5,3)", "=10*A4", "=A2^2-A1^2", "=(A2^3-A1^3)/B3/1000", "=2/3*0.5*B2*A5*B4",
         "=B2/(PI()*B3)", "=2*PI()*250*B4/90", "=55*PI()*250/(30*(B5+3))"])),
    "speed reducer": (2994.4711, _sheet(
        [(2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.3, 8.3), (2.9, 3.9), (5, 5.5)], [3],
        "=0.7854*A1*A2^2*(3.3333*A3^2+14.9334*A3-43.0934)-1.508*A1*(A6^2+A7^2)+7.4777*(A6^3+A7^3)"
        "+0.7854*(A4*A6^2+A5*A7^2)",
        ["=27/(A1*A2^2*A3)-1", "=397.5/(A1*A2^2*A3^2)-1", "=1.93*A4^3/(A2*A3*A6^4)-1", "=1.93*A5^3/(A2*A3*A7^4)-1",
         "=SQRT((745*A4/(A2*A3))^2+16.9E6)/(110*A6^3)-1", "=SQRT((745*A5/(A2*A3))^2+157.5E6)/(85*A7^3)-1",
         "=A2*A3/40-1", "=5*A2/A1-1", "=A1/(12*A2)-1", "=(1.5*A6+1.9)/A4-1", "=(1.1*A7+1.9)/A5-1"])),
    "compression spring": (2.658559, _sheet(
        [(1, 70), (0.6, 3), (1, 42)], [1, 3], "=PI()^2*A2*B1^2*(A1+2)/4",
        ["=8*B3*1000*A2/(PI()*B1^3)-189000", "=1000/B4+1.05*(A1+2)*B1-14", "=0.2-B1", "=A2+B1-3", "=3-B2",
         "=300/B4-6", "=1.25-700/B4"],
        ["=VLOOKUP(A3,F1:G42,2,FALSE)", "=A2/B1", "=(4*B2-1)/(4*B2-4)+0.615/B2", "=11.5E6*B1^4/(8*A1*A2^3)"],
        {"F1": [[number, wire] for number, wire in enumerate(_WIRES, 1)]})),
    "concrete beam": (359.208, _sheet(
        [(1, 11), (28, 40), (5, 10)], [1, 2], "=29.4*B1+0.6*A2*A3", ["=A2/A3-4", "=180+7.375*B1^2/A3-B1*A2"],
        ["=INDEX(F1:F11,A1)"], {"F1": [6, 6.16, 6.32, 6.6, 7, 7.11, 7.2, 7.8, 7.9, 8, 8.4]})),
}

# The belt-and-chain paper's Table 5. Every bound is a g(x) cell or only implied.
table_5 = _sheet(
    [(None, None)] * 6, range(1, 7),
    "=(B5+(B1+B4)/2)*((A3-1)*12+16)*B4+(B8+(12.7/SIN(PI()/A4)+B9)/2)*7.2*B9",
    ["=1.1-A3*1.25*(1-5^(-B6/180))*(1.26E-11*B2^3-1.07E-7*B2^2+3.63E-4*B2+0.641)*B7/4.1231",
     "=PI()*B1*2418.055/60000-50", "=A3-10", "=0.7*(B1+B4)-B5", "=B5-2*(B1+B4)", "=B1-140", "=50-B1", "=B2-3550",
     "=590-B2", "=B8-50*12.7", "=30*12.7-B8", "=19-A4", "=A5-114", "=A4-A5", "=50-(A4+A5)",
     "=8-17800/(1000*4.1231*1.7*19/A4/B10+0.7*B10^2)"],
    ["=VLOOKUP(A1,F1:H10,3,FALSE)", "=VLOOKUP(A2,F1:H10,2,FALSE)", "=2418.055/760.6/(A5/A4)", "=B1*B3",
     "=(B2-PI()*(B1+B4)/2)/4+SQRT((B2-PI()*(B1+B4)/2)^2-2*(B4-B1)^2)/4", "=2*DEGREES(ACOS((B4-B1)/(2*B5)))",
     "=-4.66E-8*B1^3+0.111*B1^0.91-2.775/(B3*(2/(1+B3^5.3))^(1/5.3))",
     "=12.7/8*(2*A6-A4-A5+SQRT((2*A6-A4-A5)^2-PI()/3.88*(A5-A4)^2))", "=12.7/SIN(PI()/A5)", "=760.6*A5*12.7/60000"],
    {"F1": [[n, length, diameter] for n, (length, diameter) in enumerate(zip(LENGTHS, DIAMETERS), 1)]})
# fmt: on
