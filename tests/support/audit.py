"""Package validity by openxml-audit. Files that Excel saved have findings too, so only new ones count."""

import re
from collections import Counter
from functools import cache
from pathlib import Path

# Advice, not a fault: inline strings are valid, and we write them on purpose.
_INLINE_ADVICE = "Emit shared strings instead of inlineStr cells"


@cache
def _validator():
    from openxml_audit import OpenXmlValidator

    return OpenXmlValidator(max_errors=100_000)


def _findings(path: Path) -> Counter[str]:
    # Without indices, since inserting an element moves an old finding.
    errors = [error for error in _validator().validate(path).errors if _INLINE_ADVICE not in error.description]
    return Counter(
        f"{error.part_uri} {re.sub(r'[0-9]+(?=])', '', error.path)}: {error.description}" for error in errors
    )


def new_findings(before: Path | None, after: Path) -> list[str]:
    found = _findings(after)
    if found and before is not None:
        found -= _findings(before)
    return sorted(found.elements())
