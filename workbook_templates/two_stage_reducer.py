"""A two-stage helical reducer of least total centre distance."""

from workbook_templates.basis import PUBLISHED, STANDARD, by_basis, declare_basis
from workbook_templates.gear_stage import Stage, declare_gear_data
from xlsolver import Template

template = t = Template(
    "two-stage-reducer",
    "Two-stage helical reducer of least centre distance",
    "Two stages of through-hardened steel gears, on three shafts in one plane.",
)

declare_basis(t)
t.condition("power", "Input power", "P", 15, "kW", valid=(0.1, 1000))
t.condition("input_speed", "Input speed", "n1", 1460, "r/min", valid=(50, 6000))
t.condition("ratio", "Total ratio", "i", 15, valid=(2, 60))
t.condition("min_stage_ratio", "Least ratio of a stage", "imin", 2, valid=(1, 5))
t.condition("max_stage_ratio", "Greatest ratio of a stage", "imax", 5, valid=(2, 8))
t.condition("min_module", "Least module", "mmin", 2, "mm", valid=(0.5, 10))
t.condition("width_ratio", "Face width over pinion diameter", "φd", 1.3, valid=(0.2, 1.6))
t.condition("stage_efficiency", "Efficiency of a stage with its bearings", "η", 0.97, valid=(0.8, 1))
with t.when(STANDARD):
    t.condition("ratio_tolerance", "Tolerance on the total ratio", "δi", 2, "%", valid=(0, 10))
    t.condition("shaft_room", "From the high-speed wheel's tip to the output axis", "s", 40, "mm", valid=(0, 300))
declare_gear_data(t, application_factor=1)
with t.when(PUBLISHED):
    t.condition("trial_load_factor", "Load factor, one constant as in the paper", "KHt", 1.83, valid=(1, 4))

t.group("Materials: 40Cr for the low-speed pinion and 45 steel for the rest, quenched and tempered")
for gear, label, number, contact_limit, bending_limit in (
    ("high_pinion", "high-speed pinion", 1, 550, 380),
    ("high_wheel", "high-speed wheel", 2, 550, 380),
    ("low_pinion", "low-speed pinion", 3, 600, 500),
    ("low_wheel", "low-speed wheel", 4, 550, 380),
):
    t.condition(
        f"{gear}_contact_limit",
        f"Contact limit of the {label}",
        f"σHlim{number}",
        contact_limit,
        "MPa",
        valid=(200, 1650),
    )
    t.condition(
        f"{gear}_bending_limit",
        f"Bending limit of the {label}",
        f"σFE{number}",
        bending_limit,
        "MPa",
        valid=(100, 1100),
    )
t.condition("contact_safety", "Safety factor for contact", "SH", 1, valid=(1, 3))
t.condition("bending_safety", "Safety factor for bending", "SF", 1.4, valid=(1, 4))

t.group("Housing")
t.condition("wall", "Wall thickness", "δ", 8, "mm", valid=(3, 40))
t.condition("clearance", "Clearance around the gears", "c", 15, "mm", valid=(2, 100))
t.condition("bearing_seat", "Width of a bearing seat", "lb", 40, "mm", valid=(0, 200))


def _variables(key: str, pinion: int, *, module: float, stock: float, helix: float, ratio: int) -> None:
    """The keywords are the paper's initial design. `stock` is the standard module that stands in for its own."""
    name, index = f"{key.capitalize()}-speed stage", pinion // 2 + 1
    t.variable(
        f"{key}_pinion_teeth",
        f"{name}: teeth on the pinion",
        f"z{pinion}",
        between=(20, 30),
        conventional=24,
        integer=True,
    )
    with t.when(STANDARD):
        label = f"{name}: teeth on the wheel"
        t.variable(
            f"{key}_whole_teeth", label, f"z{pinion + 1}", between=(20, 240), conventional=24 * ratio, integer=True
        )
        t.pick(
            f"{key}_stock_module", f"{name}: standard module", f"mn{index}", "mm", table="modules", conventional=stock
        )
    with t.when(PUBLISHED):
        t.variable(f"{key}_free_ratio", f"{name}: ratio", f"i{index}", between=(1, 8), conventional=ratio)
        t.variable(f"{key}_free_module", f"{name}: module", f"mn{index}", "mm", between=(0.5, 20), conventional=module)
    t.variable(f"{key}_helix_angle", f"{name}: helix angle", f"β{index}", "°", between=(8, 20), conventional=helix)


def _stage(key: str, torque: str, speed: str) -> None:
    name = f"{key.capitalize()}-speed stage"
    cells = {cell: f"{key}_{cell}" for cell in ("pinion_teeth", "wheel_teeth", "ratio", "module", "torque", "speed")}
    cells["helix"] = f"{key}_helix_angle"
    stage = Stage(t, f"{key}_", **cells, published={"load_factor": "trial_load_factor"})
    spell = stage.spell
    t.section(name)
    t.calculate(stage.torque, "Torque on the pinion", "T", torque, "N·m", decimals=2)
    t.calculate(stage.speed, "Speed of the pinion", "n", speed, "r/min", decimals=1)
    t.calculate(stage.ratio, "Ratio", "u", spell(by_basis("$whole_teeth/$pinion_teeth", "$free_ratio")), decimals=4)
    t.calculate(
        stage.wheel_teeth,
        "Teeth on the wheel",
        "z",
        spell(by_basis("$whole_teeth", "$pinion_teeth*$ratio")),
        decimals=2,
    )
    t.calculate(stage.module, "Normal module", "mn", spell(by_basis("$stock_module", "$free_module")), "mm")
    stage.geometry(width="width_ratio*$pinion_diameter", width_ratio="width_ratio")
    stage.loads()
    stage.stresses()
    stage.draw("high_centres" if key == "low" else "0")
    contact = "MIN($pinion_contact_limit,$wheel_contact_limit)/contact_safety"
    stage.limits(contact, "$pinion_bending_limit/bending_safety", "$wheel_bending_limit/bending_safety")
    t.constraint(f"{name}: least module", f"{stage.module} >= min_module", "mm")
    t.constraint(f"{name}: least ratio", f"{stage.ratio} >= min_stage_ratio")
    t.constraint(f"{name}: greatest ratio", f"{stage.ratio} <= max_stage_ratio")


_variables("high", 1, module=2.5, stock=2.5, helix=13.351, ratio=5)
_variables("low", 3, module=3.7, stock=4, helix=13.953, ratio=3)
_stage("high", torque="9550*power/input_speed", speed="input_speed")
_stage("low", torque="high_torque*high_ratio*stage_efficiency", speed="input_speed/high_ratio")

with t.when(STANDARD):
    t.constraint(
        "Error in the total ratio", "100*ABS(high_ratio*low_ratio/ratio-1) <= ratio_tolerance", "%", decimals=2
    )
    room = "low_centres-high_wheel_diameter/2-high_module"
    t.constraint("Room for the output shaft", f"{room} >= shaft_room", "mm", decimals=1)
with t.when(PUBLISHED):
    t.constraint("Total ratio", "high_ratio*low_ratio = ratio")

t.section("Housing, inside")
t.calculate(
    "largest_tip",
    "Largest tip diameter",
    "da",
    "MAX(high_wheel_diameter+2*high_module,low_wheel_diameter+2*low_module)",
    "mm",
    decimals=1,
)
ends = "high_pinion_diameter/2+high_module+low_wheel_diameter/2+low_module"
for key, label, symbol, standard, published in (
    ("length", "Length", "l", f"high_centres+low_centres+{ends}+2*clearance", "2.5*low_centres+low_width+2*clearance"),
    ("width", "Width", "b", "high_width+low_width+3*clearance", "MAX(high_width,low_width)"),
    ("height", "Height", "h", "largest_tip+2*clearance", "high_centres+low_centres+2*clearance"),
):
    seats = "+2*bearing_seat" if key == "width" else ""
    t.calculate(f"housing_{key}", label, symbol, by_basis(standard, published) + seats, "mm", decimals=1)

outside = "(housing_length+2*wall)*(housing_width+2*wall)*(housing_height+wall)"
inside = "housing_length*housing_width*(housing_height-wall)"
t.result("total_ratio", "Actual total ratio", "i", "high_ratio*low_ratio")
t.result("first_centres", "High-speed stage: centre distance", "A1", "high_centres", "mm")
t.result("second_centres", "Low-speed stage: centre distance", "A2", "low_centres", "mm")
t.result("housing_volume", "Volume of the housing's walls", "V", f"{outside}-{inside}", "mm³", decimals=0)
t.minimise("centre_distance", "Total centre distance", "A", "high_centres+low_centres", "mm")

t.note(
    "The paper gives no input speed, allowable stresses or housing allowances: those here are assumptions. The bending "
    "limits include the test gear's factor YST. The paper omits the total ratio as a constraint; it is added."
)
t.note(
    "Published leaves the modules and ratios continuous, so it cannot be built. "
    "Standard has whole teeth, standard modules, "
    "a full overlap, room for the output shaft, and a housing that encloses the gears. Its conventional design takes "
    "a 4 mm module for the paper's 3.7."
)
t.note(
    "The face load factor is for gears between symmetric bearings, which these "
    "are not: raise the transverse load factor "
    "to allow for shaft deflection. Scuffing, heat, shafts and bearings are not checked."
)
