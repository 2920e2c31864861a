"""Workbooks that Excel saved. Most have no licence, so they are read in place beside the checkout."""

import json
from pathlib import Path

import pytest

CORPUS = Path(__file__).resolve().parents[3] / "shared" / "corpus"
_INDEX = CORPUS / "index.json"

needs_corpus = pytest.mark.skipif(
    not _INDEX.is_file(), reason="the corpus of Excel-saved workbooks is not in ../shared/corpus"
)


def _entries() -> list[dict]:
    return json.loads(_INDEX.read_text(encoding="utf-8")) if _INDEX.is_file() else []


def corpus_files() -> list[Path]:
    return [CORPUS / entry["file"] for entry in _entries()]


def corpus_models() -> list[tuple[Path, dict]]:
    return [(CORPUS / entry["file"], model) for entry in _entries() for model in entry["models"]]
