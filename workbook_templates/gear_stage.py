"""One helical gear stage: geometry, load factors and stresses. Every gear template declares its stages through this.

The factors follow DIN 3990-11 for a 20° pressure angle with no profile shift.
"""

from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from string import Template as Pattern

from workbook_templates.basis import STANDARD, by_basis
from xlsolver import Template

# fmt: off
_MODULES = [
    1, 1.125, 1.25, 1.375, 1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9, 10,
    11, 12, 14, 16, 18, 20,
]
_FORM_FACTORS = [
    (17, 2.97, 1.52), (18, 2.91, 1.53), (20, 2.80, 1.55), (22, 2.72, 1.57), (25, 2.62, 1.59), (28, 2.55, 1.61),
    (30, 2.52, 1.625), (35, 2.45, 1.65), (40, 2.40, 1.67), (50, 2.32, 1.70), (60, 2.28, 1.73), (80, 2.22, 1.77),
    (100, 2.18, 1.79), (150, 2.14, 1.83), (200, 2.12, 1.865),
]
# fmt: on


def declare_gear_data(t: Template, application_factor: float) -> None:
    """The tables and conditions that all of a template's stages share."""
    t.table("modules", "Modules, ISO 54", {"module": "Module (mm)"}, _MODULES, ascending=True)
    forms = [(teeth, round(form * notch, 4)) for teeth, form, notch in _FORM_FACTORS]
    t.table("form_factors", "Form factors", {"teeth": "Virtual teeth", "product": "YFa·YSa"}, forms, ascending=True)
    grades = [(6, 13.3), (7, 23.9), (8, 34.8), (9, 47.0)]
    t.table("grades", "Dynamic constants", {"grade": "ISO 1328 grade", "constant": "K1"}, grades, ascending=True)
    t.group("Load and accuracy")
    t.condition("grade", "Accuracy grade, ISO 1328", "Q", 8, valid=(6, 9), whole=True)
    t.condition("application_factor", "Application factor", "KA", application_factor, valid=(1, 2.5))
    t.condition("transverse_factor", "Transverse load factor", "KHα", 1.2, valid=(1, 2))
    t.condition("elasticity_factor", "Elasticity factor", "ZE", 189.8, "√MPa", valid=(50, 200))
    t.warn(
        "Face load factor",
        "grade<=8",
        "Its formula is for grade 8 between symmetric bearings, and too low for grade 9.",
    )


@dataclass
class Stage:
    """The fields are formulas.

    The stage's own cells are named `<prefix>centres`, `<prefix>contact_stress` and so on.
    """

    t: Template
    prefix: str
    pinion_teeth: str
    wheel_teeth: str
    ratio: str
    module: str
    helix: str  # degrees
    torque: str  # on the pinion, N·m
    speed: str  # of the pinion, r/min
    published: Mapping[str, str] = field(default_factory=dict)  # the paper's formula for a cell, where it differs

    def spell(self, formula: str) -> str:
        """`$name` stands for a field, or else for a cell of this stage."""
        pattern = Pattern(formula)
        return pattern.substitute({key: vars(self).get(key, self.prefix + key) for key in pattern.get_identifiers()})

    def _cell(self, name: str, label: str, symbol: str, formula: str, unit: str = "-", decimals: int = 3) -> None:
        formula = by_basis(formula, self.published[name]) if name in self.published else formula
        self.t.calculate(self.prefix + name, label, symbol, self.spell(formula), unit, decimals=decimals)

    def geometry(self, width: str, width_ratio: str = "$width/$pinion_diameter") -> None:
        cell = self._cell
        cell("helix_cosine", "Cosine of the helix angle", "cos β", "COS(RADIANS($helix))", decimals=5)
        cell("pinion_diameter", "Pinion pitch diameter", "d1", "$module*$pinion_teeth/$helix_cosine", "mm")
        cell("wheel_diameter", "Wheel pitch diameter", "d2", "$pinion_diameter*$ratio", "mm")
        cell("centres", "Centre distance", "a", "$pinion_diameter*(1+$ratio)/2", "mm")
        cell("width", "Working face width", "b", width, "mm", 2)
        cell("slenderness", "Face width over pinion diameter", "b/d1", width_ratio)
        contact = "(1.88-3.2*(1/$pinion_teeth+1/$wheel_teeth))*$helix_cosine"
        cell("contact_ratio", "Transverse contact ratio", "εα", contact)
        cell("overlap", "Overlap ratio", "εβ", "$width*SIN(RADIANS($helix))/(PI()*$module)")
        cell("pinion_virtual", "Virtual teeth of the pinion", "zv1", "$pinion_teeth/$helix_cosine^3", decimals=2)
        cell("wheel_virtual", "Virtual teeth of the wheel", "zv2", "$wheel_teeth/$helix_cosine^3", decimals=2)

    def loads(self) -> None:
        cell = self._cell
        cell("force", "Tangential force", "Ft", "2000*$torque/$pinion_diameter", "N", 1)
        cell("velocity", "Pitch line velocity", "v", "PI()*$pinion_diameter*$speed/60000", "m/s")
        cell("line_load", "Load on a millimetre of face", "w", "application_factor*$force/$width", "N/mm", 1)
        cell("resonance", "Speed parameter", "x", "$pinion_teeth*$velocity/100/SQRT(1+$ratio^-2)", "m/s")
        constant = "INDEX(grades_constant,MATCH(grade,grades_grade,0))"
        cell("dynamic_factor", "Dynamic factor", "Kv", f"1+({constant}/MAX($line_load,100)+0.0087)*$resonance")
        cell("face_factor", "Face load factor", "KHβ", "1.15+0.18*$slenderness^2+0.00031*$width")
        cell("load_factor", "Product of the load factors", "K", "$dynamic_factor*$face_factor*transverse_factor")
        message = "The stage runs near resonance (x is 10 or more), where the formula for Kv does not hold."
        self.t.warn(self._about("dynamic factor"), self.spell("$resonance<10"), message)

    def stresses(self) -> None:
        cell = self._cell
        base = "SQRT(1-COS(RADIANS(20))^2*(1-$helix_cosine^2))"
        cell("base_cosine", "Cosine of the base helix angle", "cos βb", base, decimals=5)
        cell(
            "pressure_tangent",
            "Tangent of the transverse pressure angle",
            "tan αt",
            "TAN(RADIANS(20))/$helix_cosine",
            decimals=5,
        )
        cell("zone_factor", "Zone factor", "ZH", "SQRT(2*$base_cosine*($pressure_tangent+1/$pressure_tangent))")
        cell("helix_factor", "Helix factor for contact", "Zβ", "SQRT($helix_cosine)")
        pressure = "SQRT($line_load*$load_factor*(1+1/$ratio)/($pinion_diameter*$contact_ratio))"
        cell(
            "contact_stress",
            "Contact stress",
            "σH",
            f"elasticity_factor*$zone_factor*$helix_factor*{pressure}",
            "MPa",
            1,
        )
        cell("sharing_factor", "Contact ratio factor for bending", "Yε", "0.25+0.75*$base_cosine^2/$contact_ratio")
        cell("slant_factor", "Helix factor for bending", "Yβ", "1-MIN($overlap,1)*MIN($helix,30)/120")
        nominal = "$line_load*$load_factor*$sharing_factor*$slant_factor/$module"
        cell("root_stress", "Nominal root stress", "σF0", nominal, "MPa", 2)
        for gear, number in (("pinion", 1), ("wheel", 2)):
            self._bending(gear, number)

    def _bending(self, gear: str, number: int) -> None:
        name, own = f"{gear}_form", f"{gear}_form" in self.published
        with self.t.when(STANDARD) if own else nullcontext():
            self.t.interpolate(
                f"{self.prefix}{gear}_listed",
                self._about(f"form factor of the {gear}"),
                f"YFS{number}",
                self.spell(f"${gear}_virtual"),
                table="form_factors",
                column="product",
            )
        if own:
            self._cell(name, f"Form factor used for the {gear}", f"YFS{number}", f"${gear}_listed")
        factor = f"${name}" if own else f"${gear}_listed"
        self._cell(
            f"{gear}_bending", f"Bending stress of the {gear}", f"σF{number}", f"$root_stress*{factor}", "MPa", 1
        )

    def limits(self, contact: str, pinion: str, wheel: str) -> None:
        """The arguments are the allowable stresses."""
        for cell, what, allowed in (
            ("contact_stress", "contact stress", contact),
            ("pinion_bending", "bending stress of the pinion", pinion),
            ("wheel_bending", "bending stress of the wheel", wheel),
        ):
            self.t.constraint(self._about(what), self.spell(f"${cell} <= {allowed}"), "MPa", decimals=1)
        with self.t.when(STANDARD):  # the contact formula holds only for a full overlap
            self.t.constraint(self._about("overlap ratio"), self.spell("$overlap >= 1"))

    def draw(self, x: str = "0") -> None:
        """`x` places the pinion."""
        self.t.circle(self._about("pinion"), x, "0", self.spell("$pinion_diameter"))
        self.t.circle(self._about("wheel"), self.spell(f"{x}+$centres"), "0", self.spell("$wheel_diameter"))

    def _about(self, what: str) -> str:
        return f"{self.prefix.rstrip('_').capitalize()}-speed stage: {what}" if self.prefix else what.capitalize()
