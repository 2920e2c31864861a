"""A V-belt stage and a roller chain stage of least volume."""

from workbook_templates.basis import by_basis, declare_basis
from workbook_templates.belt_chain import belt, catalogs, chain, installation
from workbook_templates.belt_chain.belt import HAS_BELT
from workbook_templates.belt_chain.chain import HAS_CHAIN
from xlsolver import Template

template = t = Template(
    "belt-chain",
    "V-belt and roller chain of least volume",
    "An XPZ belt stage drives a roller chain stage. Either can also take the whole reduction alone.",
)
catalogs.declare(t)

declare_basis(t)
t.choice("scope", "Stages to design", ["both", "belt", "chain"])
t.condition("power", "Power to be transmitted", "P", 4.1231, "kW", valid=(0.05, 200))
t.condition("input_speed", "Input speed", "n1", 2418.055, "r/min", valid=(50, 8000))
t.condition("output_speed", "Output speed", "n4", 760.6, "r/min", valid=(5, 8000))
t.condition("max_length", "Greatest length of a stage", "Lmax", 700, "mm", valid=(100, 10000))
t.condition("max_width", "Greatest total width", "Bmax", 500, "mm", valid=(10, 2000))
t.require("A reduction", "output_speed<=input_speed", "The output speed must not exceed the input speed.")

with t.when(HAS_BELT):
    belt.conditions(t)
    belt.variables(t)
with t.when(HAS_CHAIN):
    chain.conditions(t)
    chain.variables(t)

t.section("Ratios")
t.calculate("total_ratio", "Total ratio", "i", "input_speed/output_speed", decimals=4)
t.calculate("chain_ratio", "Chain ratio", "i2", f"IF({HAS_CHAIN},driven_teeth/driver_teeth,1)", decimals=4)
t.calculate("belt_ratio", "Belt ratio", "i1", f"IF({HAS_BELT},total_ratio/chain_ratio,1)", decimals=4)
t.calculate("middle_speed", "Speed of the large pulley and small sprocket", "n2", "input_speed/belt_ratio", "r/min")

with t.when(HAS_BELT):
    belt.process(t)
    belt.limits(t)
with t.when(HAS_CHAIN):
    chain.process(t)
    chain.limits(t)
with t.when(HAS_BELT):
    installation.declare(t)
with t.when('scope="both"'):
    overall = "chain_centres+(large_sprocket+large_pulley)/2"
    t.constraint("Length over the large pulley and sprocket", f"{overall} <= max_length", "mm", decimals=1)
t.constraint("Total width", f"pulley_width+IF({HAS_CHAIN},sprocket_width,0) <= max_width", "mm", decimals=1)

with t.when(HAS_BELT):
    t.result("large_pulley_diameter", "Diameter of the large pulley", "d2", "large_pulley", "mm", decimals=2)
    t.result("pulley_centres", "Pulley centre distance", "a", "belt_centres", "mm", decimals=2)
with t.when(HAS_CHAIN):
    t.result("chain_links", "Chain length", "L", by_basis("2*link_pairs", "single_links"), "links", decimals=0)
    t.result("sprocket_centres", "Sprocket centre distance", "C", "chain_centres", "mm", decimals=2)
t.minimise("volume", "Total volume", "V", "belt_volume+chain_volume", "mm³", decimals=0)

with t.when(HAS_BELT):
    t.circle("Small pulley", "0", "0", "pulley_diameter")
    t.circle("Large pulley", "belt_centres", "0", "large_pulley")
with t.when(HAS_CHAIN):
    t.circle("Driving sprocket", "belt_centres", "0", "small_sprocket")
    t.circle("Driven sprocket", "belt_centres+chain_centres", "0", "large_sprocket")

t.note("A stage's volume is that of the box around it. The large pulley is turned to the diameter shown.")
t.note(
    "The chain is checked by breaking load only, as in the paper. Check its fatigue and wear against the maker's "
    "power rating before you build. Shafts, bearings and guards are not checked."
)
t.note(
    "Standard differs from published in that the length factor is read from the catalog (the paper's fit is 8% high), "
    "the belt rating is refitted (the paper's is up to 18% high), the links are even, the belt stage does not step "
    "up, belts run to 3,550 mm, and the chain size is a choice."
)
t.note(
    "To use a supplier's ratings, paste them into the table 'Belt ratings' and set the rating source to 'table'. "
    "That takes the nearest listed diameter and ratio below the design's, and interpolates in speed."
)
