"""The figures for fitting and tensioning the belts. They do not limit the design."""

from workbook_templates.basis import by_basis
from xlsolver import Template


def declare(t: Template) -> None:
    t.group("Belt installation")
    t.condition("belt_height", "Belt height", "h", 8, "mm", valid=(3, 30))
    t.condition("centrifugal_factor", "Centrifugal force factor", "k2", 0.072, "kg/m", valid=(0.01, 1))
    t.condition("test_force", "Test force", "Fe", 25, "N", valid=(5, 200))
    t.condition(
        "deflection_rate", "Deflection under it, from the maker's chart", "te", 2.4, "% of span", valid=(0.1, 10)
    )

    t.section("Installation of the belts")
    t.calculate("half_wrap_sine", "Sine of half the arc of contact", "sin β/2", "SIN(RADIANS(wrap/2))", decimals=4)
    t.calculate("take_up", "Travel for tensioning", "x", "0.01*belt_length/half_wrap_sine", "mm", decimals=2)
    travel = "(0.005*belt_length+PI()*belt_height*wrap/360)/half_wrap_sine"
    t.calculate("fitting_travel", "Travel for fitting", "y", travel, "mm", decimals=2)
    # A belt bends over two pulleys each time round; the paper counts one.
    flexing = f"{by_basis('2', '1')}*1000*belt_speed/belt_length"
    t.calculate("flex_frequency", "Flex frequency", "fB", flexing, "1/s", decimals=2)
    t.calculate("effective_pull", "Effective pull", "Fu", "1000*power/belt_speed", "N", decimals=1)
    t.interpolate("tension_factor", "Tension factor", "k1", "wrap", table="tension_factors", column="factor")
    t.calculate(
        "running_load", "Shaft load, running", "Fdyn", "tension_factor*effective_pull*half_wrap_sine", "N", decimals=1
    )
    at_rest = "running_load+2*centrifugal_factor*belt_speed^2*belts*half_wrap_sine"
    t.calculate("shaft_load", "Shaft load, at rest", "Fv", at_rest, "N", decimals=1)
    t.calculate(
        "static_tension", "Static tension of one belt", "F", "shaft_load/(2*belts*half_wrap_sine)", "N", decimals=1
    )
    t.calculate("free_span", "Free span", "Lf", "belt_centres*half_wrap_sine", "mm", decimals=2)
    t.calculate(
        "test_deflection", "Deflection under the test force", "te", "free_span*deflection_rate/100", "mm", decimals=1
    )
