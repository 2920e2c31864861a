"""The chain stage."""

from workbook_templates.basis import PUBLISHED, STANDARD, by_basis
from xlsolver import Template

HAS_CHAIN = 'scope<>"belt"'
_ALONE = 'scope="chain"'


def conditions(t: Template) -> None:
    t.group("Chain drive")
    t.condition("application_factor", "Application factor", "f1", 1.7, valid=(1, 3))
    t.condition("min_chain_safety", "Least chain safety factor", "cmin", 8, valid=(2, 50))
    t.condition("min_teeth", "Fewest teeth on the driving sprocket", "z1min", 19, valid=(9, 60), whole=True)
    t.condition("max_teeth", "Most teeth on the driven sprocket", "z2max", 114, valid=(19, 150), whole=True)
    t.condition("min_teeth_sum", "Least sum of teeth", "Σzmin", 50, valid=(18, 200), whole=True)
    t.condition("min_pitches", "Least centre distance", "Cmin", 30, "pitches", valid=(10, 80))
    t.condition("max_pitches", "Greatest centre distance", "Cmax", 50, "pitches", valid=(10, 100))
    t.condition("sprocket_width", "Width of a sprocket with its hub", "F", 35, "mm", valid=(5, 300))
    with t.when(_ALONE):
        t.condition("speed_tolerance", "Tolerance on the output speed", "δn", 2, "%", valid=(0, 20))
    with t.when(PUBLISHED):
        t.condition("chain_pitch", "Chain pitch", "p", 12.7, "mm", valid=(6, 80))
        t.condition("tooth_width", "Sprocket tooth width", "b", 7.2, "mm", valid=(2, 50))
        t.condition("breaking_load", "Chain breaking load", "Fb", 17800, "N", valid=(1000, 1000000))
        t.condition("chain_mass", "Chain mass", "m", 0.7, "kg/m", valid=(0.1, 30))


def variables(t: Template) -> None:
    with t.when(STANDARD):
        t.pick("chain_size", "Chain size, ISO 606", "-", table="chains", conventional="08B")
    t.variable("driver_teeth", "Teeth on the driving sprocket", "z1", between=(9, 150), conventional=19, integer=True)
    t.variable("driven_teeth", "Teeth on the driven sprocket", "z2", between=(9, 150), conventional=40, integer=True)
    with t.when(STANDARD):  # an odd length would need a cranked link
        t.variable("link_pairs", "Pairs of links", "L/2", between=(10, 200), conventional=47, integer=True)
    with t.when(PUBLISHED):
        t.variable("single_links", "Links, odd or even", "L", between=(20, 400), conventional=94, integer=True)


def _listed(column: str) -> str:
    return f"INDEX(chains_{column},chain_size_number)"


def process(t: Template) -> None:
    t.section("Design process of the chain drive")
    t.calculate("pitch", "Pitch", "p", by_basis(_listed("pitch"), "chain_pitch"), "mm")
    t.calculate("width", "Tooth width", "b", by_basis(_listed("width"), "tooth_width"), "mm", decimals=1)
    strength = by_basis(f"1000*{_listed('load')}", "breaking_load")
    t.calculate("strength", "Breaking load", "Fb", strength, "N", decimals=0)
    t.calculate("mass", "Mass", "m", by_basis(_listed("mass"), "chain_mass"), "kg/m", decimals=2)
    t.calculate("tooth_factor", "Tooth factor", "f2", "19/driver_teeth")
    t.calculate("design_power", "Design power", "Q", "power*application_factor*tooth_factor", "kW")
    t.calculate(
        "spare_links", "Twice the links, less the teeth", "K", "2*chain_links-driver_teeth-driven_teeth", decimals=0
    )
    pitches = "(spare_links+SQRT(spare_links^2-PI()/3.88*(driven_teeth-driver_teeth)^2))/8"
    t.calculate("centre_pitches", "Sprocket centre distance, in pitches", "C/p", pitches, "pitches")
    t.calculate("chain_centres", "Sprocket centre distance", "C", "pitch*centre_pitches", "mm")
    t.calculate("small_sprocket", "Diameter of the small sprocket", "d3", "pitch/SIN(PI()/driver_teeth)", "mm")
    t.calculate("large_sprocket", "Diameter of the large sprocket", "d4", "pitch/SIN(PI()/driven_teeth)", "mm")
    teeth_a_minute = f"IF({_ALONE},input_speed*driver_teeth,output_speed*driven_teeth)"
    t.calculate("chain_speed", "Chain speed", "v", f"{teeth_a_minute}*pitch/60000", "m/s")
    t.calculate("power_load", "Load from the power", "F1", "1000*design_power/chain_speed", "N", decimals=1)
    t.calculate("centripetal_load", "Centripetal load", "F2", "mass*chain_speed^2", "N", decimals=1)
    t.calculate("chain_load", "Total chain load", "F", "power_load+centripetal_load", "N", decimals=1)
    t.calculate("chain_safety", "Chain safety factor", "c", "strength/chain_load")
    t.calculate(
        "chain_span", "Length of the chain stage", "Lc", "chain_centres+(small_sprocket+large_sprocket)/2", "mm"
    )
    t.calculate("chain_volume", "Volume of the chain drive", "V2", "chain_span*width*large_sprocket", "mm³", decimals=0)


def limits(t: Template) -> None:
    t.constraint("Chain safety factor", "chain_safety >= min_chain_safety")
    t.constraint("Least sprocket centre distance", "centre_pitches >= min_pitches", "pitches")
    t.constraint("Greatest sprocket centre distance", "centre_pitches <= max_pitches", "pitches")
    t.constraint("Fewest teeth on the driving sprocket", "driver_teeth >= min_teeth", decimals=0)
    t.constraint("Most teeth on the driven sprocket", "driven_teeth <= max_teeth", decimals=0)
    t.constraint("The driving sprocket is the smaller", "driver_teeth <= driven_teeth", decimals=0)
    t.constraint("Sum of teeth", "driver_teeth+driven_teeth >= min_teeth_sum", decimals=0)
    t.constraint("Length of the chain stage", "chain_span <= max_length", "mm", decimals=1)
    with t.when(STANDARD):
        t.constraint("The sprockets clear each other", "chain_centres >= (small_sprocket+large_sprocket)/2+pitch", "mm")
    with t.when(_ALONE):
        t.constraint("Error in the output speed", "100*ABS(total_ratio/chain_ratio-1) <= speed_tolerance", "%")
