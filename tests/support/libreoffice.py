"""Headless LibreOffice, as an independent calculator and renderer."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

import pytest

_SOFFICE = shutil.which("soffice") or shutil.which("/Applications/LibreOffice.app/Contents/MacOS/soffice")

needs_libreoffice = pytest.mark.skipif(_SOFFICE is None, reason="LibreOffice (soffice) is not installed")

# By default LibreOffice trusts the cached values, and would only echo ours.
_ALWAYS_RECALCULATE = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop>
</item>
</oor:items>
"""
_BATCH = 100  # soffice silently ignores arguments beyond a few hundred


def recalculate(paths: Iterable[Path], out_dir: Path) -> list[Path]:
    """Copies as .xlsx in `out_dir`, in the same order, with every formula calculated afresh."""
    return _convert([Path(path) for path in paths], Path(out_dir), "xlsx")


def to_pdf(path: Path, out_dir: Path) -> Path:
    return _convert([Path(path)], Path(out_dir), "pdf")[0]


def _convert(paths: list[Path], out_dir: Path, extension: str) -> list[Path]:
    results = [out_dir / f"{path.stem}.{extension}" for path in paths]
    assert len(set(results)) == len(results), "the files need distinct names"
    assert not {path.resolve() for path in paths} & {path.resolve() for path in results}, "use another folder"
    out_dir.mkdir(parents=True, exist_ok=True)
    for result in results:
        result.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        profile = Path(folder)
        (profile / "user").mkdir()
        (profile / "user" / "registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE, encoding="utf-8")
        command = [_SOFFICE, f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore"]
        command += ["--convert-to", extension, "--outdir", str(out_dir)]
        for start in range(0, len(paths), _BATCH):
            batch = [str(path.resolve()) for path in paths[start : start + _BATCH]]
            subprocess.run(command + batch, check=True, capture_output=True, timeout=600)
    missing = [result.name for result in results if not result.is_file()]
    assert not missing, f"LibreOffice could not convert {missing}"
    return results
