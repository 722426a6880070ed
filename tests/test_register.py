"""Every rule, key, column and option is described, and the pages that are made from the code are up to date."""

import pytest

import column_page
import command_page
import key_pages
import make
from rcpost.model.settings import Settings
from support.shared import ROOT


def test_every_rule_has_a_source_a_standing_and_a_test():
    """A new formula needs a line in docs/register/rules.toml, or its name added to one."""
    assert list(make.faults()) == []


def test_a_rule_that_the_register_lacks_is_named(monkeypatch):
    first = make.REGISTER["parts"][0]
    monkeypatch.setitem(first, "rules", [rule for rule in first["rules"] if "Materials2004" not in rule[4]])
    assert "eurocode2/materials.py Materials2004: not in the register" in list(make.faults())


def test_every_key_column_and_option_is_described():
    """docs/register/descriptions.py says where a description goes."""
    assert [*key_pages.faults(), *column_page.faults(), *command_page.faults()] == []


def test_a_key_or_column_without_a_description_is_named(monkeypatch):
    class Bare(Settings):
        colour: str = "grey"

    monkeypatch.setattr(key_pages, "_ROOTS", (Bare,))
    monkeypatch.setattr(key_pages, "comments_in", lambda model: {})
    monkeypatch.setattr(column_page, "check_names", lambda: ["fire"])
    assert any(fault.startswith("Bare.colour has no description") for fault in key_pages.faults())
    assert "the column util_fire has no description" in list(column_page.faults())


@pytest.mark.parametrize("name", make.PAGES)
def test_the_page_is_up_to_date(name):
    """Run `python docs/register/make.py` if it is not."""
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == make.PAGES[name]()
