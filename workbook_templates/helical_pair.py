"""One helical stage of least centre distance, for a belt conveyor."""

from workbook_templates.basis import PUBLISHED, STANDARD, by_basis, declare_basis
from workbook_templates.gear_stage import Stage, declare_gear_data
from xlsolver import Template

template = t = Template(
    "helical-pair",
    "Helical gear pair of least centre distance",
    "One stage of through-hardened steel gears drives a conveyor drum through a coupling.",
)

declare_basis(t)
t.condition("power", "Power at the output", "P", 2.5, "kW", valid=(0.05, 500))
t.condition("output_speed", "Output speed", "n2", 100, "r/min", valid=(2, 3000))
t.condition("ratio", "Nominal ratio", "i", 3, valid=(1, 8))
t.condition("speed_tolerance", "Tolerance on the output speed", "δn", 5, "%", valid=(0, 10))
t.group("Efficiencies from the pinion to the output")
t.condition("gear_efficiency", "Gear mesh", "ηg", 0.98, valid=(0.8, 1))
t.condition("bearing_efficiency", "Rolling bearings", "ηr", 0.99, valid=(0.8, 1))
t.condition("coupling_efficiency", "Coupling", "ηc", 0.995, valid=(0.8, 1))
t.condition("drum_efficiency", "Sliding bearings of the drum", "ηs", 0.97, valid=(0.8, 1))
declare_gear_data(t, application_factor=1.25)
t.group("Materials: 45 steel, 240 HB for the pinion and 200 HB for the wheel")
t.condition("pinion_contact_limit", "Contact fatigue limit of the pinion", "σHlim1", 580, "MPa", valid=(200, 1650))
t.condition("wheel_contact_limit", "Contact fatigue limit of the wheel", "σHlim2", 540, "MPa", valid=(200, 1650))
t.condition("pinion_bending_limit", "Bending fatigue limit of the pinion", "σFlim1", 220, "MPa", valid=(50, 550))
t.condition("wheel_bending_limit", "Bending fatigue limit of the wheel", "σFlim2", 200, "MPa", valid=(50, 550))
t.condition("roughness_factor", "Roughness factor", "ZR", 0.95, valid=(0.7, 1.1))
t.condition("contact_life_factor", "Life factor for contact", "ZN", 1, valid=(0.8, 1.6))
t.condition("bending_life_factor", "Life factor for bending", "YN", 1, valid=(0.8, 2.5))
t.condition("test_gear_factor", "Stress correction of the test gear", "YST", 2, valid=(1, 2.1))
t.condition("contact_safety", "Safety factor for contact", "SH", 1.1, valid=(1, 3))
t.condition("bending_safety", "Safety factor for bending", "SF", 1.4, valid=(1, 4))
with t.when(STANDARD):
    t.condition("max_width_ratio", "Greatest face width over pinion diameter", "b/d1", 1.3, valid=(0.2, 2))

t.variable("pinion_teeth", "Teeth on the pinion", "z1", between=(18, 35), conventional=23, integer=True)
t.variable("wheel_teeth", "Teeth on the wheel", "z2", between=(18, 300), conventional=72, integer=True)
t.pick("module", "Normal module", "mn", "mm", table="modules", conventional=3)
t.variable("face_width", "Face width", "b", "mm", between=(40, 120), conventional=65)
t.variable("helix_angle", "Helix angle", "β", "°", between=(8, 15), conventional=12)

t.section("Duty and allowable stresses")
efficiency = "gear_efficiency*bearing_efficiency*coupling_efficiency*drum_efficiency"
t.calculate("pinion_speed", "Speed of the pinion", "n1", "output_speed*ratio", "r/min", decimals=1)
t.calculate("pinion_torque", "Torque on the pinion", "T1", f"9550*power/({efficiency})/pinion_speed", "N·m", decimals=2)
t.calculate("tooth_ratio", "Ratio of the teeth", "u", "wheel_teeth/pinion_teeth", decimals=4)
contact = "MIN(pinion_contact_limit,wheel_contact_limit)*contact_life_factor*roughness_factor/contact_safety"
t.calculate("allowed_contact", "Allowable contact stress", "[σH]", contact, "MPa", decimals=1)
t.calculate("size_factor", "Size factor", "Yx", by_basis("MIN(1,1.05-0.01*module)", "1.05-0.01*module"))
for gear, number in (("pinion", 1), ("wheel", 2)):
    bending = f"{gear}_bending_limit*test_gear_factor*bending_life_factor*size_factor/bending_safety"
    t.calculate(
        f"allowed_{gear}", f"Allowable bending stress of the {gear}", f"[σF{number}]", bending, "MPa", decimals=1
    )


def _papers_form_factor(teeth: str) -> str:
    return f"IF({teeth}<=80,4.52-0.0105*{teeth}+0.000028*{teeth}^2,2.9-0.0045*{teeth}+0.000015*{teeth}^2)"


stage = Stage(
    t,
    prefix="",
    pinion_teeth="pinion_teeth",
    wheel_teeth="wheel_teeth",
    ratio="tooth_ratio",
    module="module",
    helix="helix_angle",
    torque="pinion_torque",
    speed="pinion_speed",
    published={
        "dynamic_factor": "1+0.68/(1+0.85/$pinion_teeth^0.8)*$velocity^0.8",
        "face_factor": "1.03+0.00025*$width-0.0000015*$width^2",
        "zone_factor": "2.35*$helix_cosine^0.85",
        "helix_factor": "1",
        "sharing_factor": "0.25+0.75/$contact_ratio",
        "slant_factor": "1-$helix/140",
        "pinion_form": _papers_form_factor("$pinion_virtual"),
        "wheel_form": _papers_form_factor("$wheel_virtual"),
    },
)
t.section("Geometry and loads")
stage.geometry(width="face_width")
stage.loads()
t.section("Stresses")
stage.stresses()
stage.draw()

stage.limits("allowed_contact", "allowed_pinion", "allowed_wheel")
t.constraint("Error in the output speed", "100*ABS(ratio/tooth_ratio-1) <= speed_tolerance", "%", decimals=2)
with t.when(STANDARD):
    t.constraint("Face width over pinion diameter", "slenderness <= max_width_ratio")
with t.when(PUBLISHED):
    t.warn(
        "The paper's face load factor",
        "AND(face_width>=100,face_width<=200)",
        "It is extrapolated: the paper fitted it for face widths of 100 to 200 mm.",
    )
    t.warn(
        "The paper's form factor",
        "AND(pinion_virtual>=20,wheel_virtual<=80)",
        "Its fit begins at 20 virtual teeth, and above 80 it is a third below the tables, which is unsafe.",
    )

t.result("actual_speed", "Actual output speed", "n2", "pinion_speed/tooth_ratio", "r/min", decimals=2)
t.minimise("centre_distance", "Centre distance", "a", "centres", "mm")

t.note(
    "The paper gives no power, speed or ratio. The defaults are assumptions under "
    "which its conventional design just passes."
)
t.note(
    "Standard uses the factors of DIN 3990-11, a full overlap and a face no wider "
    "than 1.3 diameters. Published uses the "
    "paper's fits in its governing equations, because its 'explicit' constraints are wrong."
)
t.note(
    "The solver will use the speed tolerance to shrink the wheel. Scuffing, wear, shafts and bearings are not checked."
)
