"""The belt stage."""

from workbook_templates.basis import PUBLISHED, STANDARD, by_basis
from xlsolver import Template

HAS_BELT = 'scope<>"chain"'
_FROM_TABLE = f'AND({STANDARD},rating_source="table")'


def conditions(t: Template) -> None:
    t.group("Belt drive")
    t.condition("min_belt_safety", "Least belt safety factor", "c2", 1.1, valid=(1, 5))
    t.condition("max_belt_speed", "Greatest belt speed", "vmax", 50, "m/s", valid=(5, 60))
    t.condition("max_belts", "Most belts", "Zmax", 10, valid=(1, 20), whole=True)
    t.condition("min_centres", "Least centre distance over d1 + d2", "amin", 0.7, valid=(0.55, 2))
    t.condition("max_centres", "Greatest centre distance over d1 + d2", "amax", 2, valid=(0.7, 5))
    t.condition("groove_pitch", "Groove pitch", "e", 12, "mm", valid=(5, 50))
    t.condition("groove_edge", "From the outer groove to the edge", "f", 8, "mm", valid=(3, 40))
    with t.when(STANDARD):
        t.choice("rating_source", "Rating source: the catalog's fit, or the table", ["fit", "table"])
    with t.when(PUBLISHED):
        t.condition("longest_belt", "Longest belt in the paper's list", "Lmax", 750, "mm", valid=(300, 10000))


def variables(t: Template) -> None:
    t.pick("pulley_diameter", "Diameter of the small pulley", "d1", "mm", table="pulleys", conventional=63)
    t.pick("belt_length", "Pitch length of the belt", "Lw", "mm", table="lengths", conventional=590)
    t.variable("belts", "Number of belts", "Z", between=(1, 20), conventional=3, integer=True)


def process(t: Template) -> None:
    t.section("Design process of the belt drive")
    t.calculate("large_pulley", "Diameter of the large pulley", "d2", "pulley_diameter*belt_ratio", "mm")
    t.calculate("diameter_sum", "Sum of the diameters", "d1+d2", "pulley_diameter*(1+belt_ratio)", "mm")
    t.calculate("diameter_gap", "Difference of the diameters", "d2-d1", "pulley_diameter*(belt_ratio-1)", "mm")
    t.calculate("free_length", "Belt length less the mean circumference", "L0", "belt_length-PI()*diameter_sum/2", "mm")
    centres = "(free_length+SQRT(free_length^2-2*diameter_gap^2))/4"
    t.calculate("belt_centres", "Pulley centre distance", "a", centres, "mm")
    t.calculate("wrap", "Arc of contact", "β", "2*DEGREES(ACOS(diameter_gap/(2*belt_centres)))", "°")
    t.calculate("arc_factor", "Arc of contact factor", "c1", "1.25*(1-5^(-wrap/180))", decimals=4)
    with t.when(STANDARD):
        t.interpolate(
            "listed_factor", "Catalog length factor", "c3", "belt_length", table="length_factors", column="factor"
        )
    cubic = "1.26E-11*belt_length^3-1.07E-07*belt_length^2+0.000363*belt_length+0.641"
    t.calculate("length_factor", "Length factor", "c3", by_basis("listed_factor", cubic))
    _rating(t)
    safety = "belts*arc_factor*length_factor*belt_rating/power"
    t.calculate("belt_safety", "Belt safety factor", "c2", safety, decimals=4)
    t.calculate("belt_speed", "Belt speed", "vb", "PI()*pulley_diameter*input_speed/60000", "m/s")
    t.calculate("pulley_width", "Pulley width", "B", "(belts-1)*groove_pitch+2*groove_edge", "mm", decimals=1)
    t.calculate("belt_span", "Length of the belt stage", "Lb", "belt_centres+diameter_sum/2", "mm")
    t.calculate(
        "belt_volume", "Volume of the belt drive", "V1", "belt_span*pulley_width*large_pulley", "mm³", decimals=0
    )


def _rating(t: Template) -> None:
    # The paper's eq. 8 with the ratio in one place only, which tightens interval bounds.
    t.calculate("ratio_factor", "Ratio factor", "Ki", "(2/(1+belt_ratio^-5.3))^(1/5.3)", decimals=4)
    t.calculate("rim_term", "Diameter times speed, over 100,000", "u", "pulley_diameter*input_speed/100000")
    with t.when(_FROM_TABLE):
        _listed_rating(t)
    refit = (
        "5.4011*rim_term-0.3121*rim_term*LN(rim_term)-0.0116*rim_term^3-(0.2189+2.3484/ratio_factor)*input_speed/1000"
    )
    size = "(pulley_diameter*input_speed/2418.055)"
    paper = f"-4.66E-08*{size}^3+0.111*{size}^0.91-2.775*input_speed/2418.055/ratio_factor"
    rating = by_basis(f'IF(rating_source="table",listed_rating,{refit})', paper)
    t.calculate("belt_rating", "Power rating of one belt", "Pr", rating, "kW")
    with t.when(f"NOT({_FROM_TABLE})"):
        t.warn(
            "Belt rating",
            "AND(pulley_diameter>=63,pulley_diameter<=71,input_speed>=100,input_speed<=3600,belt_ratio>=1)",
            "The rating is extrapolated: its data covers 63 and 71 mm pulleys from 100 to 3,600 r/min, at ratios "
            "of 1 or more. Check it with your supplier.",
        )


def _listed_rating(t: Template) -> None:
    """A combination that the table lacks rates 0 kW, so it is never chosen."""

    def nearest_below(column: str, value: str) -> str:
        return f"SUMPRODUCT(MAX((ratings_{column}<={value})*ratings_{column}))"

    def power_at(speed: str) -> str:
        keys = f"ratings_speed,{speed},ratings_diameter,listed_diameter,ratings_ratio,listed_ratio"
        return f"IFERROR(AVERAGEIFS(ratings_power,{keys}),0)"

    t.calculate(
        "listed_diameter", "Listed diameter", "d", nearest_below("diameter", "pulley_diameter"), "mm", decimals=0
    )
    t.calculate("listed_ratio", "Listed ratio", "i", nearest_below("ratio", "belt_ratio"), decimals=2)
    t.calculate("speed_below", "Listed speed below", "na", nearest_below("speed", "input_speed"), "r/min", decimals=0)
    above = "SUMPRODUCT(MIN(ratings_speed+(ratings_speed<input_speed)*1E+9))"
    t.calculate("speed_above", "Listed speed above", "nb", above, "r/min", decimals=0)
    t.calculate("rating_below", "Rating at the speed below", "Pa", power_at("speed_below"), "kW")
    t.calculate("rating_above", "Rating at the speed above", "Pb", power_at("speed_above"), "kW")
    share = "(input_speed-speed_below)/MAX(speed_above-speed_below,1E-9)"
    t.calculate(
        "listed_rating", "Rating from the table", "Pr", f"rating_below+(rating_above-rating_below)*{share}", "kW"
    )
    t.require(
        "Belt ratings", "input_speed<=MAX(ratings_speed)", "The input speed is above any in the table 'Belt ratings'."
    )


def limits(t: Template) -> None:
    t.constraint("Belt safety factor", "belt_safety >= min_belt_safety")
    t.constraint("Belt speed", "belt_speed <= max_belt_speed", "m/s")
    t.constraint("Number of belts", "belts <= max_belts", decimals=0)
    t.constraint("Least pulley centre distance", "belt_centres >= min_centres*diameter_sum", "mm")
    t.constraint("Greatest pulley centre distance", "belt_centres <= max_centres*diameter_sum", "mm")
    t.constraint("Length of the belt stage", "belt_span <= max_length", "mm", decimals=1)
    with t.when(STANDARD):
        t.constraint("The belt stage does not step up", "belt_ratio >= 1")
    with t.when(PUBLISHED):
        t.constraint("Longest belt", "belt_length <= longest_belt", "mm", decimals=0)
