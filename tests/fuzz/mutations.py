"""Random damage. Flipping bytes seldom leaves XML well-formed, so some mutations know its shape."""

import re

_AWKWARD = [
    "",
    "0",
    "-1",
    "1e999",
    "nan",
    "9" * 30,
    "9" * 5000,
    "x",
    "²",
    "A0",
    "A1:XFD1048576",
    "/",
    "..",
    "%00",
    "{}",
]
_AWKWARD += ["_xD800_", "_x0000_", "'", "[Content_Types].xml", "/xl/workbook.xml", "shared", "array", "dataTable"]
_VALUE = re.compile(rb'(?<==")[^"<]*(?=")|(?<=>)[^<>]+(?=<)')
_REMOVABLE = re.compile(rb' [\w:]+="[^"]*"')
_ELEMENT = re.compile(rb"(?=(<[\w:]+[^<>]*/>|<([\w:]+)[ >].*?</\2>))", re.DOTALL)


def mutate_bytes(data, chance):
    start = chance.randrange(len(data) + 1)
    piece = data[chance.randrange(len(data) + 1) :][: chance.randint(1, 8)]
    new = chance.choice([b"", chance.randbytes(len(piece)), b"\xff" * len(piece), piece, piece * 400])
    return data[:start] + new + data[start + chance.choice([0, len(piece)]) :]


def mutate_xml(data, chance):
    """Changes a value, drops an attribute, or drops, doubles or replaces an element."""
    pattern, group = chance.choice([(_VALUE, 0), (_VALUE, 0), (_REMOVABLE, 0), (_ELEMENT, 1)])
    found = list(pattern.finditer(data, 1))
    if not found:
        return mutate_bytes(data, chance)
    match, other = chance.choice(found), chance.choice(found)[group]
    options = [chance.choice(_AWKWARD).encode()] * 3 if pattern is _VALUE else [b"", match[group] * 2]
    return data[: match.start(group)] + chance.choice([*options, other]) + data[match.end(group) :]
