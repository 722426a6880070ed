"""Every rule has a source, a standing and a test, and the pages made from the register are up to date."""

import runpy

import pytest

from support.shared import ROOT

MAKE = runpy.run_path(str(ROOT / "docs/register/make.py"))


def test_every_rule_has_a_source_a_standing_and_a_test():
    """A new formula needs a line in docs/register/rules.toml, or its name added to one."""
    assert list(MAKE["faults"]()) == []


def test_a_rule_that_the_register_lacks_is_named(monkeypatch):
    first = MAKE["REGISTER"]["parts"][0]
    monkeypatch.setitem(first, "rules", [rule for rule in first["rules"] if "Materials2004" not in rule[4]])
    assert "eurocode2/materials.py Materials2004: not in the register" in list(MAKE["faults"]())


@pytest.mark.parametrize("name", MAKE["PAGES"])
def test_the_page_is_up_to_date(name):
    """Run `python docs/register/make.py` if it is not."""
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == MAKE["PAGES"][name]()
