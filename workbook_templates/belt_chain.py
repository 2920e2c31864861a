"""A V-belt stage and a roller chain stage of least volume."""

from xlsolver import Template

template = t = Template(
    "belt-chain",
    "V-belt and roller chain of least volume",
    "An XPZ belt stage drives a roller chain stage.",
)

t.choice("basis", "Basis of the model", ["published"])
t.condition("power", "Power to be transmitted", "P", 4.1231, "kW", valid=(0.05, 100))
t.condition("input_speed", "Speed of the small pulley", "n1", 2418.055, "r/min", valid=(50, 8000))
t.condition("output_speed", "Speed of the large sprocket", "n4", 760.6, "r/min", valid=(5, 8000))
t.condition("chain_pitch", "Chain pitch", "p", 12.7, "mm", valid=(6, 80))

t.table("pulleys", "Pulley diameters", {"diameter": "d1 (mm)"}, [50, 56, 63, 71, 80, 90, 100, 112, 125, 140])
t.table("lengths", "Belt lengths", {"length": "Lw (mm)"}, [590, 610, 630, 640, 660, 670, 690, 710, 730, 750])

t.pick("pulley_diameter", "Diameter of the small pulley", "d1", "mm", table="pulleys", conventional=63)
t.pick("belt_length", "Pitch length of the belt", "Lw", "mm", table="lengths", conventional=590)
t.variable("belts", "Number of belts", "Z", between=(1, 20), conventional=3, integer=True)
t.variable("driver_teeth", "Teeth on the driving sprocket", "z1", between=(9, 150), conventional=19, integer=True)
t.variable("driven_teeth", "Teeth on the driven sprocket", "z2", between=(9, 150), conventional=40, integer=True)
t.variable("chain_links", "Chain length", "L", "links", between=(20, 400), conventional=94, integer=True)

t.section("Design process of the belt drive")
t.calculate("chain_ratio", "Chain ratio", "i2", "driven_teeth/driver_teeth")
t.calculate("belt_ratio", "Belt ratio", "i1", "input_speed/output_speed/chain_ratio")
t.calculate("large_pulley", "Diameter of the large pulley", "d2", "pulley_diameter*belt_ratio", "mm")
t.calculate(
    "free_length",
    "Belt length less the mean circumference",
    "Lf",
    "belt_length-PI()*(pulley_diameter+large_pulley)/2",
    "mm",
)
t.calculate(
    "belt_centres",
    "Pulley centre distance",
    "a",
    "(free_length+SQRT(free_length^2-2*(large_pulley-pulley_diameter)^2))/4",
    "mm",
)
t.calculate("wrap", "Arc of contact", "β", "2*DEGREES(ACOS((large_pulley-pulley_diameter)/(2*belt_centres)))", "°")
t.calculate("arc_factor", "Arc of contact factor", "c1", "1.25*(1-5^(-wrap/180))")
t.calculate(
    "length_factor", "Length factor", "c3", "1.26E-11*belt_length^3-1.07E-07*belt_length^2+0.000363*belt_length+0.641"
)
t.calculate("ratio_factor", "Ratio factor", "Ki", "belt_ratio*(2/(1+belt_ratio^5.3))^(1/5.3)")
t.calculate("speed_scale", "Speed over the paper's", "s", "input_speed/2418.055")
t.calculate(
    "belt_rating",
    "Power rating of one belt",
    "Pr",
    "-4.66E-08*(pulley_diameter*speed_scale)^3+0.111*(pulley_diameter*speed_scale)^0.91-2.775*speed_scale/ratio_factor",
    "kW",
)
t.calculate("belt_safety", "Belt safety factor", "c2", "belts*arc_factor*length_factor*belt_rating/power", decimals=4)
t.calculate("belt_speed", "Belt speed", "vb", "PI()*pulley_diameter*input_speed/60000", "m/s")

t.section("Design process of the chain drive")
t.calculate(
    "spare_links", "Twice the links, less the teeth", "K", "2*chain_links-driver_teeth-driven_teeth", decimals=0
)
t.calculate(
    "chain_centres",
    "Sprocket centre distance",
    "C",
    "chain_pitch/8*(spare_links+SQRT(spare_links^2-PI()/3.88*(driven_teeth-driver_teeth)^2))",
    "mm",
)
t.calculate("small_sprocket", "Diameter of the small sprocket", "d3", "chain_pitch/SIN(PI()/driver_teeth)", "mm")
t.calculate("large_sprocket", "Diameter of the large sprocket", "d4", "chain_pitch/SIN(PI()/driven_teeth)", "mm")
t.calculate("chain_speed", "Chain speed", "v", "output_speed*driven_teeth*chain_pitch/60000", "m/s")
t.calculate("chain_load", "Total chain load", "F", "1000*power*1.7*19/driver_teeth/chain_speed+0.7*chain_speed^2", "N")
t.calculate("chain_safety", "Chain safety factor", "c", "17800/chain_load")

t.constraint("Belt safety factor", "belt_safety >= 1.1")
t.constraint("Belt speed", "belt_speed <= 50", "m/s")
t.constraint("Number of belts", "belts <= 10", decimals=0)
t.constraint("Least pulley centre distance", "belt_centres >= 0.7*(pulley_diameter+large_pulley)", "mm")
t.constraint("Greatest pulley centre distance", "belt_centres <= 2*(pulley_diameter+large_pulley)", "mm")
t.constraint("Greatest sprocket centre distance", "chain_centres <= 50*chain_pitch", "mm")
t.constraint("Least sprocket centre distance", "chain_centres >= 30*chain_pitch", "mm")
t.constraint("Fewest teeth on the driving sprocket", "driver_teeth >= 19", decimals=0)
t.constraint("Most teeth on the driven sprocket", "driven_teeth <= 114", decimals=0)
t.constraint("The driving sprocket is the smaller", "driver_teeth <= driven_teeth", decimals=0)
t.constraint("Sum of teeth", "driver_teeth+driven_teeth >= 50", decimals=0)
t.constraint("Chain safety factor", "chain_safety >= 8")

t.result(
    "belt_volume",
    "Volume of the belt drive",
    "V1",
    "(belt_centres+(pulley_diameter+large_pulley)/2)*((belts-1)*12+2*8)*large_pulley",
    "mm³",
    decimals=0,
)
t.result(
    "chain_volume",
    "Volume of the chain drive",
    "V2",
    "(chain_centres+(small_sprocket+large_sprocket)/2)*7.2*large_sprocket",
    "mm³",
    decimals=0,
)
t.minimise("volume", "Total volume", "V", "belt_volume+chain_volume", "mm³", decimals=0)
