"""The lightest hollow shaft from stock tube. Solve it with: xlsolver solve examples/shaft.py"""

import xlsolver

template = t = xlsolver.Template("shaft", "Hollow shaft of least mass")

t.condition("torque", "Torque", "T", 800, "N·m", valid=(1, 20000))
t.condition("shear_limit", "Allowable shear stress", "[τ]", 60, "MPa", valid=(10, 400))
t.table("tubes", "Stock tubes", {"diameter": "Diameter (mm)"}, [40, 45, 50, 55, 60, 70])

t.pick("outside", "Outside diameter", "D", "mm", table="tubes", conventional=45)
t.variable("wall", "Wall thickness", "s", "mm", between=(4, 18), conventional=15)

size_effect = xlsolver.fit({"D": [30, 40, 50, 70, 100], "k": [0.88, 0.85, 0.81, 0.76, 0.70]}, "power")
t.fitted("size_factor", "Size factor", "k", size_effect, ["outside"])
t.calculate("bore", "Bore", "d", "outside-2*wall", "mm")
t.calculate("shear", "Shear stress", "τ", "16000*torque*outside/(PI()*(outside^4-bore^4))", "MPa")

t.constraint("Shear stress", "shear <= shear_limit*size_factor", "MPa")
t.minimise("mass", "Mass of a metre", "m", "0.00785*PI()*wall*(outside-wall)", "kg")
